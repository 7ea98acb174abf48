// A write through a pointer of another type is invisible to the typed model.
// f.wrong is red or rests on: f.pointer_cast
/*@ requires \valid(p); ensures wrong: *p == 1; */
void f(int *p) {
  *p = 1;
  void *any = p;
  *(float *)any = 2.0f;
}
