// WP assumes an admitted precondition at the call too.
// caller.wrong rests on: g.pos
// caller2.wrong rests on: L.pos
/*@ admit requires pos: x > 0; */
void g(int x) { }
/*@ ensures wrong: x > 0; */
void caller(int x) { g(x); }
/*@ ghost /@ admit requires pos: x > 0; assigns \nothing; ensures \true; @/ void L(int x) { } */
/*@ ensures wrong: x > 0; */
void caller2(int x) { /*@ ghost L(x); */ }
