// A negation that reaches past a binder.
// w1 is red or rests on: win
/*@ inductive win(integer n) { case c: \forall integer n; (!\exists integer m; m == n && win(m)) ==> win(n); } */
/*@ lemma w1: win(0); */
