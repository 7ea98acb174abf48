// C and ACSL have separate names, so a function may be named like the logic that specifies it.
// exit: 1
// proved: twice.right count.right
// refuted: doubled.wrong

/*@ logic integer twice(integer n) = 2 * n;
    predicate count(integer n, integer k) = k == n; */

/*@ requires 0 <= n < 99; assigns \nothing; ensures right: \result == twice(n); */
int twice(int n) {
  int sum = 0;
  /*@ loop invariant 0 <= i <= n && sum == twice(i); loop assigns i, sum; */
  for (int i = 0; i < n; i++) sum += 2;
  return sum;
}

/*@ requires 0 <= n < 99; assigns \nothing; ensures right: count(n, \result); */
int count(int n) {
  int found = n == 0 ? 0 : count(n - 1) + 1;
  /*@ assert count(n, found); */
  return found;
}

/*@ requires 0 <= n < 99; ensures wrong: \result == twice(n) + 1; */
int doubled(int n) { return twice(n); }
