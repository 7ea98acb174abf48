/*@ inductive even(integer n) {
      case zero: even(0);
      case step: \forall integer n; even(n) ==> even(n + 2);
    } */

#ifndef PLANTED
/*@ lemma even_not_negative:
      \forall integer n; even(n) ==> n >= 0; */
#else
/*@ lemma planted:
      \forall integer n; even(n) ==> n > 0; */
#endif
