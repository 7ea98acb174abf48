// What Frama-C skips is not proved.
// exit: 1
// unproved: f.wrong positive ordered g.allocates
// proved: f.right
int level;
/*@ global invariant positive: level > 0; */
typedef struct { int low, high; } range;
/*@ type invariant ordered(range r) = r.low <= r.high; */

/*@ assigns \nothing; ensures right: \result == 1; */
int f(void) {
  int x = 0;
  /*@ ensures wrong: x == 2; */
  { x = 1; }
  return x;
}

/*@ allocates \result; assigns \nothing; */
int *g(void) { return 0; }
