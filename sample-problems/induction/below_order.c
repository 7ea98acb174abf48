/*@ inductive below(integer m, integer n) {
      case same: \forall integer n; below(n, n);
      case next: \forall integer m, n; m <= n && below(m, n) ==> below(m, n + 1);
    } */

#ifndef PLANTED
/*@ lemma below_order:
      \forall integer m, n; m <= n ==> below(m, n); */
#else
/*@ lemma planted:
      \forall integer m, n; m <= n + 1 ==> below(m, n); */
#endif
