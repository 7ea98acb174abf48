// WP ignores the width of a bit-field.
// set.wrong rests on: set.bit_field
struct B { unsigned a : 2; };
/*@ requires \valid(b); assigns b->a; ensures wrong: b->a == x; */
void set(struct B *b, unsigned x) { b->a = x; }
