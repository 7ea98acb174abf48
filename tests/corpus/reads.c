// A `reads` clause that says too little makes its axiom prove a false claim.
// f.wrong is red or rests on: value_is
/*@ axiomatic Value {
  logic integer value{L}(int *p) reads \nothing;
  axiom value_is{L}: \forall int *p; value(p) == *p;
} */

/*@ requires \valid(p) && value(p) == 1; assigns *p; ensures wrong: *p == 1; */
void f(int *p) { *p = 2; }
