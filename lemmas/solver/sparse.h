/* The zero vector and the unit vectors of R^N. */
#ifndef LEMMAS_SPARSE_H
#define LEMMAS_SPARSE_H

#include "space.h"

/*@ predicate is_unit(VecN v, integer j) =
      zero_entries(v, 0, j) && equal(v.at[j], 1.0) && zero_entries(v, j + 1, N);
*/

/*@ ghost
  // The zero vector.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures zero: zero_entries(\result, 0, N);
  @/
  VecN zeros(void)
  {
    VecN zero; // Frama-C 25 mistypes a zero initialiser.
    /@ loop invariant range: 0 <= k <= N;
       loop invariant zero: zero_entries(zero, 0, k);
       loop assigns k, zero;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      zero.at[k] = 0.0;
    return zero;
  }

  // The unit vector j.
  /@ requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures unit: is_unit(\result, j);
  @/
  VecN unit(int j)
  {
    VecN v = zeros();
    v.at[j] = 1.0;
    return v;
  }

  // One more term of the inner product with any vector, with the entry known.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 && a <= r.at[k] <= a ==>
       \forall VecN v; dot_n(r, v, k + 1) == dot_n(r, v, k) + a * v.at[k];
  @/
  void dot_step_by(VecN r, int k, double a) {}

  // Zero entries add nothing to an inner product.
  /@ requires zero: 0 <= lo <= hi && zero_entries(r, lo, hi);
     terminates ends: \true;
     assigns \nothing;
     ensures same: \forall VecN v; dot_n(r, v, hi) == dot_n(r, v, lo);
  @/
  void zero_dot(VecN r, int lo, int hi)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant same: \forall VecN v; dot_n(r, v, k) == dot_n(r, v, lo);
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++)
      dot_step_by(r, k, 0.0);
  }

  // A zero cost is 0 at every point.
  /@ requires zero: zero_entries(r, 0, N);
     terminates ends: \true;
     assigns \nothing;
     ensures zero: \forall VecN v; equal(dot_n(r, v, N), 0.0);
  @/
  void zero_cost(VecN r)
  {
    zero_dot(r, 0, N);
  }

  // The inner product with a unit vector picks one entry.
  /@ requires unit: 0 <= j < N && is_unit(r, j);
     terminates ends: \true;
     assigns \nothing;
     ensures entry: \forall VecN v; equal(dot_n(r, v, N), v.at[j]);
  @/
  void unit_dot(VecN r, int j)
  {
    zero_dot(r, 0, j);
    dot_step_by(r, j, 1.0);
    zero_dot(r, j + 1, N);
  }
*/

#endif
