// Frama-C assumes that no run-time error came before.
// exit: 1
// refuted: next.safety
// conditional: next.more
// proved: next.first
/*@ assigns \nothing; ensures more: \result > x; */
int next(int x) {
  //@ assert first: x == x;
  return x + 1;
}
