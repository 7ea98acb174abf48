// A `loop assigns` for one behavior is used in all.
// f.wrong rests on: f.loop_assigns
int G;
/*@ requires G == 0; ensures wrong: G == 0;
    behavior pos: assumes x > 0; ensures G == 0; */
void f(int x) {
  /*@ for pos: loop assigns i; */
  for (int i = 0; i < 10; i++) if (x <= 0) G = 1;
}
