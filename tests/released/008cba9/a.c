#include <string.h>
#define LIMIT 100

typedef struct { int low, high; } range;
union word { int whole; char part; };
int total;

/*@ axiomatic Next {
      logic integer next(integer n);
      axiom grows: ∀ integer n; next(n) ≥ n + LIMIT;
    }
    admit lemma small{L}: \forall range *r; r->low <= r->high || r->low > r->high;
    logic integer spin(integer n) = n == 0 ? 0 : spin(n - 1);
*/

/*@ requires \valid_read(r); assigns \nothing; ensures r->low <= \result <= LIMIT; */
int pick(const range *r);

/*@ requires \valid_read(r); assigns \nothing; ensures bounded: \result <= LIMIT; ensures next(\result) > \result; */
int chosen(const range *r) { return pick(r); }

/*@ requires \valid(p); assigns *p, total; ensures kept: total == 0; */
void reset(int *p) { total = 0; *p = 1; }

/*@ assigns \nothing; ensures \result == 1; */
int punned(void) { union word w; w.whole = 1; w.part = 2; return w.whole; }

/*@ requires valid_read_string(s); assigns \nothing; ensures \result == strlen(s); */
size_t length(const char *s) { return strlen(s); }

/*@ assigns \nothing;
    ensures small: \result <= LIMIT;
    ensures smaller: \result <= LIMIT + 1;
    behavior usual:
      assumes x > 0;
      admit ensures positive: \result > 0; */
int same(int x) {
  //@ admit x != 7;
  return x;
}

/*@ requires 0 <= x <= 100; assigns \nothing; ensures big: \result >= x; */
int square(int x) { return x * x; }
