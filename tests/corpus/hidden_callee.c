// Callees that are declared in a block, not at all, or named in parentheses.
// local.wrong rests on: local.contract_of_bump
// implicit.wrong rests on: implicit.contract_of_bump2
// conditional: f.wrong
int G;
/*@ requires G == 0; ensures wrong: G == 0; */
void local(void) { extern void bump(void); bump(); }
/*@ requires G == 0; ensures wrong: G == 0; */
void implicit(void) { bump2(); }
/*@ assigns \nothing; ensures \result == 7; */
int bad(void) { return 0; }
/*@ ensures wrong: \result == 7; */
int f(void) { return ((bad))(); }
