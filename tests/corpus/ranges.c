// exit: 1
// proved: within joined first
// not green: wider
// Frama-C 25 prints a range that is an argument without the parentheses that it needs to read it.

/*@ lemma within: \forall integer n; \subset((1 .. n), (0 .. n + 1));
    lemma joined: \forall integer x; x \in \union((1 .. 3), (5 ..)) ==> x > 0;
    check lemma wider: \subset((1 .. 3), (1 .. 2));
*/

/*@ requires \valid_read(a + (0 .. n - 1)) && n > 0;
    assigns \nothing;
    ensures \subset(\result, (a[0] .. a[0]));
*/
int first(const int *a, int n) { return a[0]; }
