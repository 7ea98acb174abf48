// A contract rests on the lemma and the axiom that its proof needs, and on no other.
// exit: 0
// proved: bounded.small twice
// assumed: grows shrinks
// bounded.small rests on: grows
// twice rests on: grows
// plain.same rests on:
/*@ axiomatic Next {
  logic integer next(integer n);
  logic integer previous(integer n);
  axiom grows: \forall integer n; next(n) > n;
  axiom shrinks: \forall integer n; previous(n) < n;
  lemma twice: \forall integer n; next(next(n)) > n + 1;
} */

/*@ assigns \nothing; ensures small: \result < next(next(x)); */
int bounded(int x) { return x; }

/*@ assigns \nothing; ensures same: \result == x; */
int plain(int x) { return x; }
