// A postcondition that needs a false invariant is not green.
// exit: 1
// refuted: count.wrong
// conditional: count.twice
// proved: count.range
/*@ requires 0 <= n <= 100; assigns \nothing; ensures twice: \result == 2 * n; */
int count(int n) {
  int s = 0;
  /*@ loop invariant range: 0 <= i <= n;
      loop invariant wrong: s == 2 * i;
      loop assigns i, s;
      loop variant n - i; */
  for (int i = 0; i < n; i++) s = i;
  return s;
}
