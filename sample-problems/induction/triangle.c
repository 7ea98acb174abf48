/*@ logic integer total(integer n) = n <= 0 ? 0 : total(n - 1) + n; */

#ifndef PLANTED
/*@ lemma triangle:
      \forall integer n; n >= 0 ==> 2 * total(n) == n * (n + 1); */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> 2 * total(n) == n * (n - 1); */
#endif
