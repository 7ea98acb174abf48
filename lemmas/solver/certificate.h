/* Certificates: a dual point bounds the gap, or shows that no point is feasible. */
#ifndef LEMMAS_CERTIFICATE_H
#define LEMMAS_CERTIFICATE_H

#include "duality.h"
#include "sparse.h"

/*@ // r = -c - A^T q: what q lacks of being a dual point
    predicate residual(VecN r, MatMN A, VecN c, VecM q, integer k) =
      \forall integer j; 0 <= j < N ==> equal(r.at[j], -c.at[j] - col_mn(A, j, q, k));

    // diag(s) y = B v, in the first k rows
    predicate corrects(VecM y, VecM s, MatMN B, VecN v, integer k) =
      \forall integer i; 0 <= i < k ==> y.at[i] * s.at[i] == row_mn(B, i, v, N);

    // z is not feasible. The recursion changes nothing, but gives Z3 a name to match on.
    predicate outside(MatMN A, VecM b, VecN z, integer k) =
      k <= 0 ? !feasible(A, b, z) : outside(A, b, z, k - 1);

    predicate infeasible(MatMN A, VecM b) = \forall VecN z; outside(A, b, z, 0);
*/

/*@ ghost
  // One more term of an entry of A^T y.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 ==> col_mn(A, j, y, k + 1) == col_mn(A, j, y, k) + A.at[k][j] * y.at[k];
  @/
  void column_mn_step(MatMN A, int j, VecM y, int k) {}

  // The vector of the products y[i] s[i] is B v.
  /@ requires image: maps(B, v, u);
     requires change: corrects(y, s, B, v, M);
     terminates ends: \true;
     assigns \nothing;
     ensures product: product(u, y, s);
  @/
  void change_is_image(MatMN B, VecN v, VecM u, VecM y, VecM s) {}

  // A change with A^T change = r makes up for the residual r.
  /@ requires residual: residual(r, A, c, q, M) && comaps(A, change, 1.0, r);
     requires sum: combination(y, q, 1.0, change);
     terminates ends: \true;
     assigns \nothing;
     ensures dual: comaps(A, y, -1.0, c);
  @/
  void residual_cancels(MatMN A, VecN c, VecM q, VecN r, VecM change, VecM y)
  {
    transpose_linear(A, y, q, 1.0, change);
  }

  // One exact solve, with any row weights, corrects q to a y with A^T y = -c.
  /@ requires model: scaled(B, A, s) && gram(H, B);
     requires step: residual(r, A, c, q, M) && solves(H, v, r);
     requires change: corrects(change, s, B, v, M) && combination(y, q, 1.0, change);
     terminates ends: \true;
     assigns \nothing;
     ensures dual: comaps(A, y, -1.0, c);
  @/
  void corrected_is_dual(MatMN A, VecN c, VecM s, MatMN B, MatNN H,
                         VecM q, VecN r, VecN v, VecM change, VecM y)
  {
    VecM u = least_norm(H, B, v, r);
    change_is_image(B, v, u, change, s);
    scale_dual(B, A, s, change, u, r);
    residual_cancels(A, c, q, r, change, y);
  }

  // A dual point y >= 0 puts x within y.s of every feasible point.
  /@ requires slacks: slacks(s, A, b, x);
     requires dual: nonnegative(y) && comaps(A, y, -1.0, c);
     requires gap: equal(gap, dot_m(y, s, M));
     terminates ends: \true;
     assigns \nothing;
     ensures optimal: optimal_within(A, b, c, x, gap);
  @/
  void dual_bounds_gap(MatMN A, VecM b, VecN c, VecN x, VecM s, VecM y, double gap)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: dot_m(y, s, k) == dot_m(y, b, k) - bilinear(A, y, x, k, N);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      product_equal(y.at[k], s.at[k], b.at[k] - row_value(A, k, x));
    weak_duality(A, b, y);
    swap_sums(A, y, -1.0, c);
  }

  // With no cost every gap is 0, so a negative bound on it leaves no feasible point.
  /@ requires no_cost: zero_entries(c, 0, N);
     requires negative: optimal_within(A, b, c, x, gap) && gap < 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures infeasible: infeasible(A, b);
  @/
  void negative_gap_refutes(MatMN A, VecM b, VecN c, VecN x, double gap)
  {
    /@ assert costlier: \forall VecN z; outside(A, b, z, 0) || dot_n(c, z, N) > dot_n(c, x, N); @/
    zero_cost(c);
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

  // A bound on the gap may be loosened.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures looser: optimal_within(A, b, c, x, gap) && gap <= more ==>
       optimal_within(A, b, c, x, more);
  @/
  void loosen_gap(MatMN A, VecM b, VecN c, VecN x, double gap, double more) {}
*/

#endif
