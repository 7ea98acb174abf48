/* Weak duality: the cost of a centred point is within GAP / t of that of any feasible point. */
#ifndef LEMMAS_DUALITY_H
#define LEMMAS_DUALITY_H

#include "barrier.h"
#include "sparse.h"

/*@ predicate optimal_within(MatMN A, VecM b, VecN c, VecN x, real epsilon) =
      \forall VecN z; feasible(A, b, z) ==> dot_n(c, x, N) - dot_n(c, z, N) <= epsilon;

    predicate nonnegative(VecM y) = \forall integer i; 0 <= i < M ==> y.at[i] >= 0.0;
*/

/*@ ghost
  // An entry of the dual point is not negative.
  /@ requires slack: row < b;
     requires complementary: equal(y * (b - row), 1.0 - e);
     requires error: e <= 1.0;
     terminates ends: \true;
     assigns \nothing;
     ensures nonnegative: y >= 0.0;
     ensures distributed: equal(y * b - y * row, 1.0 - e);
  @/
  void dual_entry(double y, double b, double row, double e) {}

  // A multiplier that is not negative keeps a constraint.
  /@ requires factor: f >= 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures ordered: \forall VecN z; row_mn(A, i, z, n) <= b ==> f * row_mn(A, i, z, n) <= f * b;
  @/
  void row_product_monotone(double f, MatMN A, int i, double b, int n) {}

  // A positive t cancels in a bound on the cost.
  /@ requires factor: t > 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures cancelled: \forall VecN z; t * bound <= t * dot_n(c, z, n) ==> bound <= dot_n(c, z, n);
  @/
  void cancel_in_cost(double t, double bound, VecN c, int n) {}

  // Weak duality: y.(A z) <= y.b for y >= 0 and every feasible z.
  /@ requires nonnegative: nonnegative(y);
     terminates ends: \true;
     assigns \nothing;
     ensures bounded: \forall VecN z;
       feasible(A, b, z) ==> bilinear(A, y, z, M, N) <= dot_m(y, b, M);
  @/
  void weak_duality(MatMN A, VecM b, VecM y)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: \forall VecN z;
         feasible(A, b, z) ==> bilinear(A, y, z, k, N) <= dot_m(y, b, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      row_product_monotone(y.at[k], A, k, b.at[k], N);
  }

  // At a centred point, y.s is at most GAP.
  /@ requires interior: interior(A, b, x);
     requires witnesses: within(e, BETA) && complementary(A, b, x, e, y);
     terminates ends: \true;
     assigns \nothing;
     ensures nonnegative: nonnegative(y);
     ensures gap: dot_m(y, b, M) - bilinear(A, y, x, M, N) <= GAP;
  @/
  void duality_gap(MatMN A, VecM b, VecN x, VecM e, VecM y)
  {
    VecM ones = fill(1.0);
    norm_of_ones(ones);
    cauchy_schwarz(e, BETA, ones, ROOT_M);
    /@ loop invariant range: 0 <= k <= M;
       loop invariant nonnegative: \forall integer i; 0 <= i < k ==> y.at[i] >= 0.0;
       loop invariant partial: dot_m(y, b, k) - bilinear(A, y, x, k, N) == k - dot_m(e, ones, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      entry_bound(e, BETA, k);
      dual_entry(y.at[k], b.at[k], row_value(A, k, x), e.at[k]);
      product_equal(e.at[k], ones.at[k], 1.0);
    }
  }

  // A centred point with t >= GAP / epsilon is within epsilon of every feasible point.
  /@ requires interior: interior(A, b, x);
     requires centred: centred(A, b, c, x, t, e, y);
     requires epsilon: epsilon > 0.0;
     requires far: t >= GAP / epsilon;
     terminates ends: \true;
     assigns \nothing;
     ensures optimal: optimal_within(A, b, c, x, epsilon);
  @/
  void centred_is_optimal(MatMN A, VecM b, VecN c, VecN x, double t, VecM e, VecM y, double epsilon)
  {
    clear_denominator(t, GAP, epsilon);
    duality_gap(A, b, x, e, y);
    weak_duality(A, b, y);
    swap_sums(A, y, -t, c);
    cancel_in_cost(t, inner_n(c, x) - epsilon, c, N);
  }

  // With no cost every point is optimal.
  /@ requires no_cost: zero_entries(c, 0, N) && gap >= 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures optimal: optimal_within(A, b, c, x, gap);
  @/
  void any_point_is_optimal(MatMN A, VecM b, VecN c, VecN x, double gap)
  {
    zero_cost(c);
  }
*/

#endif
