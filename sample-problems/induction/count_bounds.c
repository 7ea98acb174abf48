/*@ logic integer count{L}(int *a, integer m, integer n, integer v) =
      n <= m ? 0 : count(a, m, n - 1, v) + (a[n - 1] == v ? 1 : 0); */

#ifndef PLANTED
/*@ lemma count_bounds{L}:
      \forall int *a, integer m, n, v; m <= n ==> 0 <= count(a, m, n, v) <= n - m; */
#else
/*@ lemma planted{L}:
      \forall int *a, integer m, n, v; m <= n ==> 0 <= count(a, m, n, v) < n - m; */
#endif
