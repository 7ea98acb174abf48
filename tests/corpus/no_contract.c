// Frama-C invents a contract for a callee that has none. Only its callers rest on it.
// exit: 0
// assumed: unknown other
// f.kept rests on: unknown
// g.one rests on:
int counter;
void unknown(void);
/*@ assigns \nothing; ensures \result == 1; */
int other(void);

/*@ ensures kept: counter == \old(counter); */
void f(void) { unknown(); }

/*@ assigns \nothing; ensures one: \result == 1; */
int g(void) { return 1; }
