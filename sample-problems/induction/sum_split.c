/*@ logic integer sum{L}(int *a, integer m, integer n) = n <= m ? 0 : sum(a, m, n - 1) + a[n - 1]; */

#ifndef PLANTED
/*@ lemma sum_split{L}:
      \forall int *a, integer m, n, k; m <= k <= n ==> sum(a, m, n) == sum(a, m, k) + sum(a, k,
      n); */
#else
/*@ lemma planted{L}:
      \forall int *a, integer m, n, k; m <= k ==> sum(a, m, n) == sum(a, m, k) + sum(a, k, n); */
#endif
