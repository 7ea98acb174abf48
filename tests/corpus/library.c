// Of the C library, only what is called is assumed.
// exit: 0
// f.positive rests on: abs
#include <stdlib.h>
#include <string.h>

/*@ requires -100 < x < 100; assigns \nothing; ensures positive: \result >= 0; */
int f(int x) { return abs(x); }
