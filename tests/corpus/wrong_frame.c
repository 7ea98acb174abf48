// A caller rests on its callee's `assigns`.
// exit: 1
// refuted: bump.assigns
// conditional: f.kept
int global;

/*@ assigns \nothing; */
void bump(void) { global = 1; }

/*@ ensures kept: global == \old(global); */
void f(void) { bump(); }
