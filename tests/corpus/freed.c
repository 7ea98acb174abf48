// WP ignores `frees`.
// uaf.wrong rests on: release uaf.allocation
/*@ requires \valid(p); assigns \nothing; frees p; ensures \true; */
void release(int *p);
/*@ requires \valid(p); ensures wrong: \valid(p); */
void uaf(int *p) { release(p); *p = 1; }
