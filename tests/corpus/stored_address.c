// A global pointer leads to a variable that WP keeps out of the heap.
// reset.wrong rests on: reset.memory_model
int count, *gp;
void init(void) { gp = &count; }
/*@ requires \valid(gp); assigns count; ensures wrong: \result == \old(*gp); */
int reset(void) { count = 0; return *gp; }
