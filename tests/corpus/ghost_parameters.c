// An impossible contract with a ghost parameter.
// exit: 1
// vacuous: g
/*@ assigns \nothing; ensures \false; */
int g(int x) /*@ ghost (int y) */;
/*@ assigns \nothing; */
void f(void) { g(1) /*@ ghost (2) */; }
