/*@ logic integer count{L}(int *a, integer m, integer n, integer v) =
      n <= m ? 0 : count(a, m, n - 1, v) + (a[n - 1] == v ? 1 : 0); */

#ifndef PLANTED
/*@ lemma count_none{L}:
      \forall int *a, integer m, n, v; (\forall integer i; m <= i < n ==> a[i] != v) ==>
      count(a, m, n, v) == 0; */
#else
/*@ lemma planted{L}:
      \forall int *a, integer m, n, v; (\forall integer i; m < i < n ==> a[i] != v) ==> count(a,
      m, n, v) == 0; */
#endif
