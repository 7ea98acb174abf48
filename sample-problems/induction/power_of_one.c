/*@ logic integer power(integer x, integer n) = n <= 0 ? 1 : x * power(x, n - 1); */

#ifndef PLANTED
/*@ lemma power_of_one:
      \forall integer n; power(1, n) == 1; */
#else
/*@ lemma planted:
      \forall integer n; power(-1, n) == 1; */
#endif
