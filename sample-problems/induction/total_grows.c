/*@ logic integer total(integer n) = n <= 0 ? 0 : total(n - 1) + n; */

#ifndef PLANTED
/*@ lemma total_grows:
      \forall integer m, n; m <= n ==> total(m) <= total(n); */
#else
/*@ lemma planted:
      \forall integer m, n; m <= n ==> total(m) < total(n); */
#endif
