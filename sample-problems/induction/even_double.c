/*@ inductive even(integer n) {
      case zero: even(0);
      case step: \forall integer n; even(n) ==> even(n + 2);
    } */

#ifndef PLANTED
/*@ lemma even_double:
      \forall integer n; n >= 0 ==> even(2 * n); */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> even(3 * n); */
#endif
