// Frama-C calls both assertions valid. Only one needs the false lemma.
// exit: 1
// refuted: wrong
// conditional: needy.from_wrong
// proved: sturdy.on_its_own
/*@ lemma wrong: \forall real a, b; a <= b ==> a * a <= b * b; */

/*@ requires x <= y; assigns \nothing; */
void needy(int x, int y) { /*@ assert from_wrong: (real)x * (real)x <= (real)y * (real)y; */ }

/*@ requires 0 <= x <= y; assigns \nothing; */
void sturdy(int x, int y) { /*@ assert on_its_own: x * x <= y * y; */ }
