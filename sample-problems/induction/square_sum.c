/*@ logic integer squares(integer n) = n <= 0 ? 0 : squares(n - 1) + n * n; */

#ifndef PLANTED
/*@ lemma square_sum:
      \forall integer n; n >= 0 ==> 6 * squares(n) == n * (n + 1) * (2 * n + 1); */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> 6 * squares(n) == n * (n + 1) * (n + 2); */
#endif
