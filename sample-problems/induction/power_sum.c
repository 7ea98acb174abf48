/*@ logic integer power(integer x, integer n) = n <= 0 ? 1 : x * power(x, n - 1); */

#ifndef PLANTED
/*@ lemma power_sum:
      \forall integer x, m, n; m >= 0 && n >= 0 ==> power(x, m + n) == power(x, m) * power(x, n); */
#else
/*@ lemma planted:
      \forall integer x, m, n; n >= 0 ==> power(x, m + n) == power(x, m) * power(x, n); */
#endif
