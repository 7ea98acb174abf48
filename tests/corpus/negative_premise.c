// A negation that reaches past a binder.
// a later Frama-C may refuse it for: definition: win should not be used as negative
// w1 is red or rests on: win
/*@ inductive win(integer n) { case c: \forall integer n; (!\exists integer m; m == n && win(m)) ==> win(n); } */
/*@ lemma w1: win(0); */
