// Each has a measure, and neither goes down on the way round.
// exit: 1
// not green: ping pong
/*@ ghost
  /@ requires n >= 0; decreases n; assigns \nothing; ensures \false; @/
  void pong(int n);
  /@ requires n >= 0; decreases n; assigns \nothing; ensures \false; @/
  void ping(int n) { pong(n); }
  void pong(int n) { ping(n); }
*/
