/*@ inductive even(integer n) {
      case zero: even(0);
      case step: \forall integer n; even(n) ==> even(n + 2);
    } */

#ifndef PLANTED
/*@ lemma even_remainder:
      \forall integer n; n >= 0 && even(n) ==> n % 2 == 0; */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 && even(n) ==> n % 4 == 0; */
#endif
