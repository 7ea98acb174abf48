// WP cannot write a \sum for the provers. That must not stop the proofs that have no use for it.
// exit: 1
// not green: empty_sum total.same
// proved: grows square.above

/*@ logic integer triangle(integer n) = \sum(1, n, \lambda integer k; k);
    lemma empty_sum: triangle(0) == 0;
    lemma grows: \forall integer n; n > 1 ==> n * n > n; */

/*@ requires 0 <= x < 100; ensures above: \result >= x; */
int square(int x) { return x * x; }

/*@ requires 0 <= n < 100; ensures same: \result == triangle(n); */
int total(int n) { return n * (n + 1) / 2; }
