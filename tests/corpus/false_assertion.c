// What follows a false assertion is green only if it does without it.
// exit: 1
// refuted: f.wrong
// proved: f.before f.apart
// conditional: f.after f.large
/*@ requires 0 <= x <= 100; assigns \nothing;
    ensures large: \result > 50;
    ensures apart: \result <= 100; */
int f(int x) {
  //@ assert before: x >= 0;
  //@ assert wrong: x > 60;
  //@ assert after: x > 55;
  return x;
}
