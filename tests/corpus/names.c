// Unnamed clauses, a label used twice, behaviors, macros, recursion, and names that WP's run together.
// exit: 0
// proved: f.ensures f.ensures_2 f.twice f.twice_2 f.zero_ensures f.made f.twice_assert f.behaviors
// proved: f_zero.is real.ensures down.zero down.termination down.call_down main.call_f
#define SMALL(x) made: (x) < 100
/*@ requires 0 <= x < 10; assigns \nothing;
    ensures \result >= 0;
    ensures \result < 10;
    ensures twice: \result == x;
    ensures twice: \result <= x;
    ensures SMALL(\result);
    exits \false;
    behavior zero: assumes x == 0; ensures \result == 0;
    behavior other: assumes x != 0; ensures \result != 0;
    complete behaviors; disjoint behaviors; */
int f(int x) {
  //@ assert twice: x >= 0;
  return x;
}

/*@ assigns \nothing; ensures is: \result == 0; */
int f_zero(void) { return 0; }

/*@ assigns \nothing; ensures \result == 0; */
int real(void) { return 0; }

/*@ requires n >= 0; decreases n; assigns \nothing; ensures zero: \result == 0; */
int down(int n) { return n == 0 ? 0 : down(n - 1); }

int main(void) { return f(1) + real() - 1; }
