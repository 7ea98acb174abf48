/*@ logic integer power(integer x, integer n) = n <= 0 ? 1 : x * power(x, n - 1); */

#ifndef PLANTED
/*@ lemma power_positive:
      \forall integer x, n; x > 0 ==> power(x, n) > 0; */
#else
/*@ lemma planted:
      \forall integer x, n; x >= 0 ==> power(x, n) > 0; */
#endif
