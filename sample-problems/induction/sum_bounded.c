/*@ logic integer sum{L}(int *a, integer m, integer n) = n <= m ? 0 : sum(a, m, n - 1) + a[n - 1]; */

#ifndef PLANTED
/*@ lemma sum_bounded{L}:
      \forall int *a, integer m, n; m <= n && (\forall integer i; m <= i < n ==> a[i] <= 9) ==>
      sum(a, m, n) <= 9 * (n - m); */
#else
/*@ lemma planted{L}:
      \forall int *a, integer m, n; m <= n && (\forall integer i; m <= i < n ==> a[i] <= 9) ==>
      sum(a, m, n) <= 8 * (n - m); */
#endif
