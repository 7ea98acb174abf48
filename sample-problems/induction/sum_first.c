/*@ logic integer sum{L}(int *a, integer m, integer n) = n <= m ? 0 : sum(a, m, n - 1) + a[n - 1]; */

#ifndef PLANTED
/*@ lemma sum_first{L}:
      \forall int *a, integer m, n; m < n ==> sum(a, m, n) == a[m] + sum(a, m + 1, n); */
#else
/*@ lemma planted{L}:
      \forall int *a, integer m, n; m <= n ==> sum(a, m, n) == a[m] + sum(a, m + 1, n); */
#endif
