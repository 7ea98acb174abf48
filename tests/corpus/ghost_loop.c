// A ghost lemma that loops for ever, and one that ends.
// exit: 1
// unproved: forever
// conditional: f.wrong
// proved: finite g.right
/*@ ghost
  /@ assigns \nothing; ensures \false; @/
  void forever(void) { /@ loop assigns \nothing; @/ while (1) {} }

  /@ requires n >= 0; assigns \nothing; ensures n * n >= n; @/
  void finite(int n) {
    /@ loop invariant 0 <= k <= n && k * k >= k; loop assigns k; loop variant n - k; @/
    for (int k = 0; k != n; k++) {}
  }
*/
/*@ assigns \nothing; ensures wrong: \result == 1; */
int f(void) { /*@ ghost forever(); */ return 0; }

/*@ requires n >= 0; assigns \nothing; ensures right: n * n >= \result; */
int g(int n) { /*@ ghost finite(n); */ return n; }
