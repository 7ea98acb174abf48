// Assumed contracts that no function keeps: always, and for a negative argument.
// exit: 1
// vacuous: magic root f.wrong g.square
// assumed: honest stop
// proved: h.square
/*@ assigns \nothing; ensures \result > 0 && \result < 0; */
int magic(void);
/*@ assigns \nothing; ensures \result * \result == x; */
int root(int x);
/*@ requires x >= 0; assigns \nothing; ensures \result * \result <= x; */
int honest(int x);
/*@ terminates \false; assigns \nothing; ensures \false; */
void stop(void);

/*@ assigns \nothing; ensures wrong: \result == 1; */
int f(void) { magic(); return 0; }

/*@ assigns \nothing; ensures square: \result * \result == x; */
int g(int x) { return root(x); }

/*@ assigns \nothing; ensures square: \result * \result <= x; */
int h(int x) { if (x < 0) stop(); return honest(x); }
