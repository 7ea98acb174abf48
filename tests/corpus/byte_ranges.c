// A `\separated` counts only if it always holds, and covers what the code reaches.
// cond.wrong rests on: cond.byte_alias
// samename.wrong rests on: samename.byte_alias
// range.wrong rests on: range.byte_alias
/*@ requires \valid(p) && \valid(b) && (c ==> \separated(p, b)); ensures wrong: *p == 0; */
void cond(int *p, unsigned char *b, int c) { *p = 0; *b = 1; }
struct A { int *buf; }; struct B { char *buf; };
/*@ requires \valid(a.buf) && \valid(b.buf); ensures wrong: *a.buf == 0; */
void samename(struct A a, struct B b) { *a.buf = 0; *b.buf = 1; }
/*@ requires \valid(p) && \valid(b + (0..7)) && \separated(p, b); ensures wrong: *p == 0; */
void range(int *p, char *b) { *p = 0; b[4] = 1; }
