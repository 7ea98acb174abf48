// A caller needs its callee's preconditions, and just those postconditions that it uses.
// exit: 1
// conditional: careless.positive trusting.seven
// refuted: half.wrong careless.call_half
// proved: careful.positive half.right
/*@ requires x >= 2; assigns \nothing; ensures right: \result >= 1; ensures wrong: \result == 7; */
int half(int x) { return x / 2; }

/*@ assigns \nothing; ensures positive: \result >= 1; */
int careless(int x) { return half(x); }

/*@ requires x >= 2; assigns \nothing; ensures positive: \result >= 1; */
int careful(int x) { return half(x); }

/*@ requires x >= 2; assigns \nothing; ensures seven: \result == 7; */
int trusting(int x) { return half(x); }
