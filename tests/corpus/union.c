// WP takes the members of a union for separate fields.
// exit: 0
// f.wrong rests on: f.union
union word { int a; int b; };

/*@ assigns \nothing; ensures wrong: \result == 1; */
int f(void) {
  union word w;
  w.a = 1;
  w.b = 2;
  return w.a;
}
