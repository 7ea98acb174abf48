// Two false lemmas, each of which follows from the other.
// exit: 1
// unproved: first
// conditional: second
/*@ axiomatic Circle {
  predicate holds(integer n);
  lemma first: \forall integer n; holds(n);
  lemma second: \forall integer n; holds(n + 1);
} */
