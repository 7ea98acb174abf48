// The memory model assumes that the pointer is not the global's address.
// exit: 0
// f.wrong rests on: f.memory_model
int global;

/*@ requires \valid(p); assigns *p, global; ensures wrong: global == 1; */
void f(int *p) {
  global = 1;
  *p = 2;
}
