// A lemma function that is not ghost, and does not end.
// exit: 0
// f.wrong rests on: forever.ends
/*@ assigns \nothing; ensures \false; */
void forever(void) { /*@ loop assigns \nothing; */ while (1) {} }

/*@ assigns \nothing; ensures wrong: \result == 1; */
int f(void) { forever(); return 0; }
