// C leaves open the order of the operands, and Frama-C proves a claim for one order alone.
// calls.wrong rests on: calls.evaluation_order
// global.wrong rests on: global.evaluation_order
// nested.wrong rests on: nested.evaluation_order
// local.wrong rests on: local.evaluation_order
// steps.wrong rests on: steps.evaluation_order
// ordered.right rests on:
int count;

/*@ requires 0 <= count < 9; assigns count; ensures count == \old(count) + 1 == \result; */
int next(void) { return ++count; }
/*@ requires \valid(p); assigns *p; ensures *p == 1 && \result == 0; */
int set(int *p) { *p = 1; return 0; }
/*@ assigns \nothing; ensures \result == x; */
int same(int x) { return x; }

/*@ requires count == 0; ensures wrong: \result == -1; */
int calls(void) { return next() - next(); }

/*@ requires count == 0; ensures wrong: \result == 2; */
int global(void) { return count + next(); }

/*@ requires count == 0; ensures wrong: \result == 2; */
int nested(void) { return count + same(next()); }

/*@ ensures wrong: \result == 1; */
int local(void) { int x = 0; return x + set(&x); }

/*@ ensures wrong: \result == -1; */
int steps(void) { int i = 0; return i++ - i++; }

/*@ requires count == 0; ensures right: \result == 6; */
int ordered(void) {
  int tmp, i = 0, a[2];
  tmp = next();
  a[i++] = same(2) + same(next());
  return tmp + a[0] + i;
}
