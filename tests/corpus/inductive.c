// An inductive predicate is trusted only if each case concludes it from positive premises.
// exit: 1
// proved: four
// four rests on:
// not green: absurd
/*@ inductive even(integer n) {
      case zero: even(0);
      case more: \forall integer n; even(n) ==> even(n + 2);
    }
    lemma four: even(0) && even(2);
    inductive liar(integer n) {
      case yes: liar(0);
      case no: liar(0) ==> \false;
    }
    lemma absurd: liar(1) && !liar(1); */
