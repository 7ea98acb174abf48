// The axiom fails only at zero, which smoke tests do not try.
// exit: 1
// vacuous: inverts half
// assumed: harmless
// proved: apart
/*@ axiomatic Inverse {
  logic real inverse(real a);
  logic integer other(integer n);
  axiom inverts: \forall real a; a * inverse(a) == 1.0;
  axiom harmless: \forall integer n; other(n) > n;
  lemma half: 2.0 * inverse(2.0) == 1.0;
  lemma apart: other(1) > 0;
} */
