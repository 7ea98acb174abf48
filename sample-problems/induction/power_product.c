/*@ logic integer power(integer x, integer n) = n <= 0 ? 1 : x * power(x, n - 1); */

#ifndef PLANTED
/*@ lemma power_product:
      \forall integer x, y, n; power(x * y, n) == power(x, n) * power(y, n); */
#else
/*@ lemma planted:
      \forall integer x, y, n; power(x + y, n) == power(x, n) * power(y, n); */
#endif
