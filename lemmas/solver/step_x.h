/* The Newton step of x: it stays interior, and squares the distance to the central path. */
#ifndef LEMMAS_STEP_X_H
#define LEMMAS_STEP_X_H

#include "barrier.h"

/*@ // r = -(t c + g)
    predicate descent(VecN r, VecN g, VecN c, real t) =
      \forall integer j; 0 <= j < N ==> equal(r.at[j], -(t * c.at[j] + g.at[j]));

    // y[i] s[i] = 1 + d[i]
    predicate newton_dual(VecM y, VecM s, VecM d) =
      \forall integer i; 0 <= i < M ==> y.at[i] * s.at[i] == 1.0 + d.at[i];
*/

/*@ ghost
  // The Newton step is no longer than the error, being its projection on the range of B.
  /@ requires error: path_error(B, g, c, t, e);
     requires descent: descent(r, g, c, t);
     requires step: maps(B, dx, d) && dot_m(d, d, M) == dot_n(r, dx, N);
     terminates ends: \true;
     assigns \nothing;
     ensures shorter: dot_m(d, d, M) <= dot_m(e, e, M);
  @/
  void newton_step_bound(MatMN B, VecN g, VecN c, double t, VecM e, VecN r, VecN dx, VecM d)
  {
    VecM rest = combine(e, 1.0, d);
    adjoint(B, dx, d, e, -1.0, r);
    expand_norm(rest, e, 1.0, d);
    norm_nonnegative(rest);
  }

  // y = diag(1/s) (1 + d) is a dual point both at x and at x + dx.
  /@ requires model: positive(s) && scaled(B, A, s) && gradient(g, B);
     requires descent: descent(r, g, c, t);
     requires step: comaps(B, d, 1.0, r);
     terminates ends: \true;
     assigns \nothing;
     ensures dual: newton_dual(\result, s, d);
     ensures feasible: comaps(A, \result, -t, c);
  @/
  VecM dual_point(MatMN A, VecM s, MatMN B, VecN g, VecN c, double t, VecN r, VecM d)
  {
    VecM ones = fill(1.0);
    VecM p = combine(ones, 1.0, d);
    VecM y = divide(p, s);
    shifted_gradient(B, g, p, ones, 1.0, d);
    scale_transpose(B, A, s, y, p);
    return y;
  }

  // The square of a small number is smaller still.
  /@ requires bounded: -(BETA + GAMMA) <= d <= BETA + GAMMA;
     requires square: equal(e, d * d);
     terminates ends: \true;
     assigns \nothing;
     ensures shrinks: e * e <= BETA * (d * d);
  @/
  void square_shrinks(double e, double d)
  {
    square_sign(d);
    product_monotone(e, e, BETA);
  }

  // Squaring the entries of a vector within BETA + GAMMA brings it within BETA.
  /@ requires squares: product(e, d, d);
     requires within: within(d, BETA + GAMMA);
     terminates ends: \true;
     assigns \nothing;
     ensures within: within(e, BETA);
  @/
  void squares_within(VecM e, VecM d)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: dot_m(e, e, k) <= BETA * dot_m(d, d, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      entry_bound(d, BETA + GAMMA, k);
      square_shrinks(e.at[k], d.at[k]);
    }
  }

  // One slack stays positive after a Newton step, and its error is squared.
  /@ requires slack: s > 0.0 && equal(after, s - s * d);
     requires bounded: d < 1.0;
     requires dual: equal(y * s, 1.0 + d);
     terminates ends: \true;
     assigns \nothing;
     ensures positive: after > 0.0;
     ensures complementary: equal(y * after, 1.0 - d * d);
  @/
  void slack_after_step(double after, double s, double d, double y)
  {
    product_equal(y, after, s - s * d);
    product_equal(d, y * s, 1.0 + d);
  }

  // Slack i after the step is s[i] (1 - d[i]).
  /@ requires model: slacks(s, A, b, x) && positive(s) && scaled(B, A, s);
     requires step: sum_n(moved, x, dx) && maps(B, dx, d);
     requires index: 0 <= i < M;
     terminates ends: \true;
     assigns \nothing;
     ensures value: \result == b.at[i] - row_mn(A, i, moved, N);
     ensures shrunk: equal(\result, s.at[i] - s.at[i] * d.at[i]);
  @/
  double moved_slack(MatMN A, VecM b, VecN x, VecM s, MatMN B, VecN dx, VecN moved, VecM d, int i)
  {
    row_additive(A, i, moved, x, dx);
    scale_row(B, A, i, s.at[i]);
    product_equal(s.at[i], row_value(B, i, dx), d.at[i]);
    return b.at[i] - row_value(A, i, moved);
  }

  // A Newton step stays interior, and the entries of the new error are those of d squared.
  /@ requires model: slacks(s, A, b, x) && positive(s) && scaled(B, A, s);
     requires step: sum_n(moved, x, dx) && maps(B, dx, d) && within(d, BETA + GAMMA);
     requires dual: newton_dual(y, s, d);
     terminates ends: \true;
     assigns \nothing;
     ensures interior: interior(A, b, moved);
     ensures error: within(\result, BETA) && complementary(A, b, moved, \result, y);
  @/
  VecM error_after_x(MatMN A, VecM b, VecN x, VecM s, MatMN B, VecN dx, VecN moved, VecM d, VecM y)
  {
    VecM e = multiply(d, d), p = times_slacks(y, A, b, moved);
    /@ loop invariant range: 0 <= k <= M;
       loop invariant interior: \forall integer i; 0 <= i < k ==> row_mn(A, i, moved, N) < b.at[i];
       loop invariant complementary: \forall integer i; 0 <= i < k ==> p.at[i] == 1.0 - e.at[i];
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      entry_bound(d, BETA + GAMMA, k);
      slack_after_step(moved_slack(A, b, x, s, B, dx, moved, d, k), s.at[k], d.at[k], y.at[k]);
      /@ assert entry: p.at[k] == 1.0 - e.at[k]; @/
    }
    squares_within(e, d);
    return e;
  }

  // A short Newton step d shows that x is centred already, with the error -d.
  /@ requires slacks: slacks(s, A, b, x);
     requires near: within(d, BETA);
     requires dual: newton_dual(y, s, d);
     terminates ends: \true;
     assigns \nothing;
     ensures error: within(\result, BETA) && complementary(A, b, x, \result, y);
  @/
  VecM error_before_x(MatMN A, VecM b, VecN x, VecM s, VecM d, VecM y)
  {
    VecM e = combine(d, -2.0, d), p = times_slacks(y, A, b, x);
    /@ loop invariant range: 0 <= k <= M;
       loop invariant complementary: \forall integer i; 0 <= i < k ==> p.at[i] == 1.0 - e.at[i];
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      product_equal(y.at[k], s.at[k], b.at[k] - row_value(A, k, x));
      /@ assert entry: p.at[k] == 1.0 - e.at[k]; @/
    }
    expand_norm(e, d, -2.0, d);
    return e;
  }

  // At a centred point the Newton step is within BETA.
  /@ requires model: slacks(s, A, b, x) && scaled(B, A, s) && gradient(g, B);
     requires descent: descent(r, g, c, t);
     requires step: maps(B, dx, d) && dot_m(d, d, M) == dot_n(r, dx, N);
     terminates ends: \true;
     assigns \nothing;
     ensures short: centred(A, b, c, x, t, e, y) ==> within(d, BETA);
  @/
  void centred_step_is_short(MatMN A, VecM b, VecN c, VecN x, double t, VecM e, VecM y,
                             VecM s, MatMN B, VecN g, VecN r, VecN dx, VecM d)
  {
    if (is_centred(A, b, c, x, t, e, y)) {
      eliminate_dual(A, b, c, x, t, e, y, s, B, g);
      newton_step_bound(B, g, c, t, e, r, dx, d);
    }
  }
*/

#endif
