/*@ logic integer sum{L}(int *a, integer m, integer n) = n <= m ? 0 : sum(a, m, n - 1) + a[n - 1]; */

#ifndef PLANTED
/*@ lemma sum_unchanged{K, L}:
      \forall int *a, integer m, n; (\forall integer i; m <= i < n ==> \at(a[i], K) == \at(a[i],
      L)) ==> sum{K}(a, m, n) == sum{L}(a, m, n); */
#else
/*@ lemma planted{K, L}:
      \forall int *a, integer m, n; (\forall integer i; m < i < n ==> \at(a[i], K) == \at(a[i],
      L)) ==> sum{K}(a, m, n) == sum{L}(a, m, n); */
#endif
