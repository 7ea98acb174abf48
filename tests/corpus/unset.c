// WP takes a variable that was never set for holding some one value.
// never.wrong is red or rests on: never.initialised
// sometimes is red or rests on: sometimes.initialised
// chosen.right rests on:
// searched.right rests on:

/*@ ensures wrong: \result == 0; */
int never(void) { int x; return x - x; }

int sometimes(int c) { int x; if (c) x = 1; return x; }

/*@ ensures right: \result > 0; */
int chosen(int c) {
  int x;
  switch (c) { case 1: x = 1; break; default: x = c > 5 && c < 9 ? 2 : 3; }
  return x;
}

/*@ ensures right: \result == 0; */
int searched(unsigned n) {
  unsigned left;
  /*@ loop assigns n, left; */
  do { left = n; n /= 2; } while (left > 0);
  return left;
}
