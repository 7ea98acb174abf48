// exit: 0
// f.kept rests on: f.assembly
int global;

/*@ ensures kept: global == \old(global); */
void f(void) { __asm__("incl global(%rip)" : : : "cc"); }
