// Frama-C prints some attributes inside the declarator, as in `int (attribute f)(void)`.
// exit: 1
// one.right rests on:
// twice.right rests on:
// origin.right rests on:
// choose.right rests on:
// refuted: wrong.claim
typedef int number;
struct point { int x; };

/*@ assigns \nothing; ensures right: \result == 1; */
static inline __attribute__((always_inline)) int one(void) { return 1; }

/*@ assigns \nothing; ensures right: \result == 2; */
__attribute__((noinline, cold, warn_unused_result)) number twice(void) { return one() + one(); }

/*@ assigns \nothing; ensures right: \result.x == 0; */
__attribute__((noinline)) struct point origin(void) { struct point p = {0}; return p; }

/*@ assigns \nothing; ensures right: \result == \null; */
__attribute__((noinline)) number (*choose(void))(void) { return 0; }

/*@ ensures claim: \result == 3; */
__attribute__((noinline)) int wrong(void) { return twice(); }
