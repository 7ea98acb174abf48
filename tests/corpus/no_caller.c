// Preconditions that nothing meets.
// exit: 1
// vacuous: f.wrong f.low f.high
// proved: g.right
/*@ requires high: x > 5; requires other: y > 0; requires low: x < 3; assigns \nothing; ensures wrong: \result == 1; */
int f(int x, int y) { return 0; }

/*@ requires x > 5; assigns \nothing; ensures right: \result > 5; */
int g(int x) { return x; }
