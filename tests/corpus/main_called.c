// The contract of main holds for the initial state alone.
// again.wrong rests on: again.initial_state
int Z = 0;
/*@ assigns \nothing; ensures zero: \result == 0; */
int main(void) { return Z; }
/*@ ensures wrong: \result == 0; */
int again(void) { Z = 1; return main(); }
