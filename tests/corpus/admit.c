// An `admit` is an assumption of just what needs it, and a contradictory one is found.
// exit: 1
// f.large rests on: f.given
// f.same rests on:
// vacuous: g.absurd g.wrong
/*@ assigns \nothing; ensures large: \result > 5; ensures same: \result == x; */
int f(int x) {
  //@ admit given: x > 5;
  return x;
}

/*@ requires x > 0; assigns \nothing; ensures wrong: \result == 0; */
int g(int x) {
  //@ admit absurd: x < 0;
  return x;
}
