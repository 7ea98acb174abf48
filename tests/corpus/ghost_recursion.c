// Ghost lemmas that prove themselves: alone, through each other, and with a measure that stays.
// exit: 1
// unproved: itself ping pong stuck.termination
// conditional: f.wrong stuck
// proved: down
/*@ ghost
  /@ assigns \nothing; ensures \false; @/
  void itself(int n) { itself(n); }

  /@ assigns \nothing; ensures \false; @/
  void pong(int n);
  /@ assigns \nothing; ensures \false; @/
  void ping(int n) { pong(n); }
  void pong(int n) { ping(n); }

  /@ requires n >= 0; decreases n; assigns \nothing; ensures \false; @/
  void stuck(int n) { stuck(n); }

  /@ requires n >= 0; decreases n; assigns \nothing; ensures n * n >= n; @/
  void down(int n) { if (n > 0) down(n - 1); }
*/
/*@ assigns \nothing; ensures wrong: \result == 1; */
int f(void) { /*@ ghost itself(0); */ return 0; }
