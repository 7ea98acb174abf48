// A character pointer may overlap any object.
// bytes.wrong rests on: bytes.byte_alias
/*@ requires \valid(p) && \valid(c); assigns *p, *c; ensures wrong: *p == 0; */
void bytes(int *p, unsigned char *c) { *p = 0; *c = 1; }
