// C leaves open the order of the operands, and Frama-C proves a claim for one order alone.
// calls.wrong rests on: calls.evaluation_order
// global.wrong rests on: global.evaluation_order
// nested.wrong rests on: nested.evaluation_order
// local.wrong rests on: local.evaluation_order
// steps.wrong rests on: steps.evaluation_order
// place.wrong rests on: place.evaluation_order
// choice.wrong rests on: choice.evaluation_order
// both.wrong rests on: both.evaluation_order
// argument.wrong rests on: argument.evaluation_order
// early.wrong rests on: early.evaluation_order
// ordered.right rests on:
// sequenced.right rests on:
// append.right rests on:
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

/*@ requires count == 0; ensures wrong: \result == 1; */
int place(void) { int a[2] = {0, 0}; a[count] = next(); return a[0]; }

/*@ requires count == 0; ensures wrong: \result == 2; */
int choice(int c) { return count + (c ? next() : next()); }

/*@ requires count == 0; ensures wrong: \result == 2; */
int both(void) { return count + (same(1) && next()); }

/*@ requires count == 0; ensures wrong: \result == 1; */
int argument(void) { return same(count) + next(); }

/*@ ensures wrong: \result == 2; */
int early(void) { int i = 0; return i + ++i; }

/*@ requires count == 0; ensures right: \result == 3; */
int sequenced(void) {
  int first = next() && count;
  count += same(1);
  return first + (count ? same(count) : next());
}

struct list { int *cells; int length; };

/*@ requires \valid(l) && l->length < 9; assigns l->length; ensures \result == 1; */
int grow(struct list *l) { l->length++; return 1; }

/*@ requires \valid(l) && l->length < 9 && \valid(l->cells); ensures right: *l->cells == 1; */
void append(struct list *l) { l->cells[0] = grow(l); }
