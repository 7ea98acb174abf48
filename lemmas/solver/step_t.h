/* The step of t: it moves the central path by GAMMA and multiplies t by at least GROWTH. */
#ifndef LEMMAS_STEP_T_H
#define LEMMAS_STEP_T_H

#include "barrier.h"

/*@ // With H w = c, dt is GAMMA over the local norm sqrt(c.w) of c.
    predicate short_step(real dt, real square) = dt > 0.0 && dt * dt * square == GAMMA * GAMMA;
*/

/*@ ghost
  // The square root of a positive number is positive.
  /@ requires norm: norm >= 0.0 && norm * norm == square;
     requires square: square > 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures positive: norm > 0.0;
  @/
  void root_positive(double norm, double square) {}

  // GAMMA over the local norm of the cost is a short step.
  /@ requires norm: norm > 0.0 && norm * norm == square;
     requires step: dt * norm == GAMMA;
     terminates ends: \true;
     assigns \nothing;
     ensures short: short_step(dt, square);
  @/
  void step_is_short(double dt, double norm, double square) {}

  // The local norm of the cost, recovered from the short step.
  /@ requires short: short_step(dt, square);
     terminates ends: \true;
     assigns \nothing;
     ensures norm: \result > 0.0 && equal(\result * \result, square);
     ensures step: equal(dt * \result, GAMMA);
  @/
  double norm_of_step(double dt, double square)
  {
    return ghost_quotient(GAMMA, dt);
  }

  // A short step multiplies t by at least GROWTH.
  /@ requires norm: norm > 0.0 && equal(norm * norm, square);
     requires step: dt > 0.0 && equal(dt * norm, GAMMA);
     requires bound: t * square <= (BETA + ROOT_M) * norm;
     terminates ends: \true;
     assigns \nothing;
     ensures grown: t + dt >= GROWTH * t;
  @/
  void step_is_long(double t, double dt, double norm, double square)
  {
    product_equal(t, norm * norm, square);
    cancel_factor(norm, t * norm, BETA + ROOT_M);
    product_monotone(dt, t * norm, BETA + ROOT_M);
    product_equal(t, dt * norm, GAMMA);
  }

  // A cost other than 0 has a positive local norm.
  /@ requires gram: gram(H, B);
     requires solves: solves(H, w, c);
     requires nonzero: nonzero_n(c);
     terminates ends: \true;
     assigns \nothing;
     ensures positive: dot_n(c, w, N) > 0.0;
  @/
  void local_norm_positive(MatNN H, MatMN B, VecN w, VecN c)
  {
    preimage_nonzero(B, least_norm(H, B, w, c), c);
  }

  // Near the central path, t times the local norm of the cost is at most BETA + ROOT_M.
  /@ requires gradient: gradient(g, B);
     requires error: path_error(B, g, c, t, e) && within(e, BETA);
     requires image: maps(B, w, u);
     requires norm: norm > 0.0 && within(u, norm);
     terminates ends: \true;
     assigns \nothing;
     ensures bound: t * dot_n(c, w, N) <= (BETA + ROOT_M) * norm;
  @/
  void local_norm_bound(MatMN B, VecN g, VecN c, double t, VecM e, VecN w, VecM u, double norm)
  {
    VecM ones = fill(1.0);
    VecM p = combine(ones, -1.0, e);
    shifted_gradient(B, g, p, ones, -1.0, e);
    norm_of_ones(ones);
    triangle(p, BETA + ROOT_M, ones, ROOT_M, -1.0, e, BETA);
    cauchy_schwarz(p, BETA + ROOT_M, u, norm);
    adjoint(B, w, u, p, -t, c);
  }

  // A step of t moves the error by dt B w.
  /@ requires error: path_error(B, g, c, t, e);
     requires direction: comaps(B, u, 1.0, c);
     requires combination: combination(moved, e, dt, u);
     terminates ends: \true;
     assigns \nothing;
     ensures error: path_error(B, g, c, t + dt, moved);
  @/
  void move_error(MatMN B, VecN g, VecN c, double t, double dt, VecM e, VecM u, VecM moved)
  {
    transpose_linear(B, moved, e, dt, u);
    /@ loop invariant range: 0 <= k <= N;
       loop invariant done: \forall integer j; BELOW(j, k) ==>
         col_mn(B, j, moved, M) == (t + dt) * c.at[j] + g.at[j];
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      product_equal(dt, column_value(B, k, u), c.at[k]);
  }

  // The error of the same x at t + dt is within BETA + GAMMA, and t has grown.
  /@ requires model: gradient(g, B) && gram(H, B);
     requires error: path_error(B, g, c, t, e) && within(e, BETA);
     requires step: solves(H, w, c) && short_step(dt, dot_n(c, w, N));
     terminates ends: \true;
     assigns \nothing;
     ensures error: path_error(B, g, c, t + dt, \result) && within(\result, BETA + GAMMA);
     ensures grown: t + dt >= GROWTH * t;
  @/
  VecM error_after_t(MatMN B, VecN g, MatNN H, VecN c, double t, VecM e, VecN w, double dt)
  {
    VecM u = least_norm(H, B, w, c);
    double square = inner(u, u);
    double norm = norm_of_step(dt, square);
    VecM moved = combine(e, dt, u);
    move_error(B, g, c, t, dt, e, u, moved);
    triangle(moved, BETA + GAMMA, e, BETA, dt, u, norm);
    local_norm_bound(B, g, c, t, e, w, u, norm);
    product_equal(t, square, inner_n(c, w));
    step_is_long(t, dt, norm, square);
    return moved;
  }
*/

#endif
