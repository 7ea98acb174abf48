// A definition that may not end is an assumption, though nothing is found against it.
// exit: 0
// assumed: climb
// step rests on: climb
/*@ logic integer climb(integer n) = n == 0 ? 0 : climb(n + 1);
    lemma step: climb(-1) == 0; */
