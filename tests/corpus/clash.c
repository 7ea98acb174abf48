// Two axioms that contradict each other, though no proof uses them.
// exit: 1
// vacuous: up down
// assumed: fine
// proved: f.same
/*@ axiomatic Size {
  logic integer size(integer n);
  logic integer other(integer n);
  axiom up: \forall integer n; size(n) > n;
  axiom fine: other(0) == 1;
  axiom down: size(7) < 3;
} */

/*@ assigns \nothing; ensures same: \result == x; */
int f(int x) { return x; }
