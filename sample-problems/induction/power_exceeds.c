/*@ logic integer power(integer x, integer n) = n <= 0 ? 1 : x * power(x, n - 1); */

#ifndef PLANTED
/*@ lemma power_exceeds:
      \forall integer n; n >= 0 ==> power(2, n) > n; */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> power(2, n) > 2 * n; */
#endif
