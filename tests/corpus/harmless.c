// Annotations for another plug-in, and one in code that is compiled out, are no failure.
// They are Eva's, which a Frama-C that is built from source may lack.
// a later Frama-C may refuse it for: unexpected token 'unroll'
// exit: 0
// overloaded rests on:
/*@ assigns \nothing; */
void f(void) {
  /*@ loop unroll 4; loop invariant 0 <= i <= 4; loop assigns i; */
  for (int i = 0; i < 4; i++);
  //@ slevel 3;
  return;
}
#define DEBUG 0
/*@ assigns \nothing; */
void g(int x) { if (DEBUG) { /*@ assert x > 0; */ } }

/*@ predicate same(integer a, integer b, integer c) = a == b && b == c;
    predicate same(integer a, integer b) = same(a, b, b);
    predicate same(int *a, int *b, int *c) = same(*a, *b) && a == c;
    lemma overloaded: \forall integer a; same(a, a); */
