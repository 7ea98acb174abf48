/* How far t gets in a given number of short steps. */
#ifndef LEMMAS_GROWTH_H
#define LEMMAS_GROWTH_H

#include "constants.h"
#include "scalar.h"

/*@ // What t has reached, at least, k iterations after t0
    logic real lower(real t0, integer k) = k <= 0 ? t0 : GROWTH * lower(t0, k - 1);
*/

/*@ ghost
  // One more iteration keeps t above its lower bound.
  /@ requires index: k >= 0;
     requires before: before >= lower(t0, k);
     requires grown: t >= GROWTH * before;
     terminates ends: \true;
     assigns \nothing;
     ensures after: t >= lower(t0, k + 1);
  @/
  void lower_step(double t0, int k, double before, double t) {}

  // The lower bound on t after n iterations.
  /@ requires count: n >= 0;
     terminates ends: \true;
     assigns \nothing;
     ensures value: \result == lower(t0, n);
  @/
  double lower_value(double t0, int n)
  {
    double t = t0;
    /@ loop invariant range: 0 <= k <= n;
       loop invariant partial: t == lower(t0, k);
       loop assigns k, t;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++)
      t *= GROWTH;
    return t;
  }

  // Growth over m + n iterations is the product of that over m and that over n.
  /@ requires counts: m >= 0 && n >= 0;
     terminates ends: \true;
     assigns \nothing;
     ensures bounded: 0.0 <= a <= lower(t0, m) && 0.0 <= b <= lower(1.0, n) ==>
       a * b <= lower(t0, m + n);
  @/
  void lower_product(double t0, int m, int n, double a, double b)
  {
    double first = lower_value(t0, m), rest = 1.0, both = first;
    /@ loop invariant range: 0 <= k <= n;
       loop invariant rest: rest == lower(1.0, k);
       loop invariant both: both == lower(t0, m + k);
       loop invariant product: equal(both, first * rest);
       loop assigns k, rest, both;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++) {
      rest *= GROWTH;
      both *= GROWTH;
    }
    product_bound(first, rest, a, b);
  }
*/

#endif
