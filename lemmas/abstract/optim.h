/* The barrier of A x <= b and its central path as abstract values, after "Experiments in
   Verification of Linear Model Predictive Control" by Davy, Feron, Garoche and Henrion.
   docs/library.md says why each axiom is true. */
#ifndef LEMMATREE_OPTIM_H
#define LEMMATREE_OPTIM_H

#include "matrix.h"

/*@ axiomatic Optim {
  // The gradient and the Hessian at X of the barrier -sum log (b - A X)[i]
  logic LMat grad(LMat A, LMat b, LMat X);
  logic LMat hess(LMat A, LMat b, LMat X);
  // The least cost of a feasible point
  logic real sol(LMat A, LMat b, LMat c);
  // The local norm of v at X
  logic real norm(LMat A, LMat b, LMat v, LMat X);

  logic real dot(LMat u, LMat v) = mat_get(mat_mult(transpose(u), v), 0, 0);
  logic real slack(LMat A, LMat b, LMat X, integer i) =
    mat_get(b, i, 0) - mat_get(mat_mult(A, X), i, 0);

  predicate is_point(LMat A, LMat v) = sized(v, getN(A), 1);
  predicate is_feasible(LMat A, LMat b, LMat X) = sized(b, getM(A), 1) && is_point(A, X) &&
    \forall integer i; 0 <= i < getM(A) ==> slack(A, b, X, i) >= 0.0;
  predicate is_interior(LMat A, LMat b, LMat X) = is_feasible(A, b, X) &&
    \forall integer i; 0 <= i < getM(A) ==> slack(A, b, X, i) > 0.0;

  // The local norm at X exists: X is interior and A has full column rank.
  predicate regular(LMat A, LMat b, LMat X) = is_interior(A, b, X) && invertible(hess(A, b, X));

  predicate cost_at_least(LMat A, LMat b, LMat c, real least) =
    \forall LMat Y; is_feasible(A, b, Y) ==> dot(c, Y) >= least;

  // The problem has a feasible point, and its cost is bounded below.
  predicate solvable(LMat A, LMat b, LMat c) = is_point(A, c) &&
    (\exists LMat Y; is_feasible(A, b, Y)) && \exists real least; cost_at_least(A, b, c, least);

  // The approximate centring condition: X is within beta of the point t of the central path.
  predicate acc(LMat A, LMat b, LMat c, real t, LMat X, real beta) =
    norm(A, b, mat_add(grad(A, b, X), mat_scal(c, t)), X) <= beta;

  // What t has reached, at least, after k steps that each multiply it by `growth`
  logic real lower(real t0, real growth, integer k) = k <= 0 ? t0 : growth * lower(t0, growth, k - 1);

  // The sizes of the gradient and the Hessian.
  axiom derivative_sizes: \forall LMat A, b, X;
    is_interior(A, b, X) ==> is_point(A, grad(A, b, X)) && sized(hess(A, b, X), getN(A), getN(A));

  // No feasible point costs less than sol.
  axiom sol_is_bound: \forall LMat A, b, c; solvable(A, b, c) ==> cost_at_least(A, b, c, sol(A, b, c));

  // sol is the greatest lower bound of the cost.
  axiom sol_is_greatest: \forall LMat A, b, c, real least;
    solvable(A, b, c) && cost_at_least(A, b, c, least) ==> sol(A, b, c) >= least;

  // The local norm is the nonnegative root of v^T H^-1 v.
  axiom norm_is_root: \forall LMat A, b, v, X; regular(A, b, X) && is_point(A, v) ==>
    norm(A, b, v, X) >= 0.0 &&
    norm(A, b, v, X) * norm(A, b, v, X) == dot(v, mat_mult(inv(hess(A, b, X)), v));

  // The triangle inequality for the local norm.
  axiom norm_triangle: \forall LMat A, b, u, v, X; regular(A, b, X) && is_point(A, u) && is_point(A, v) ==>
    norm(A, b, mat_add(u, v), X) <= norm(A, b, u, X) + norm(A, b, v, X);

  // The local norm scales with a nonnegative factor.
  axiom norm_scales: \forall LMat A, b, v, X, real h; regular(A, b, X) && is_point(A, v) && h >= 0.0 ==>
    norm(A, b, mat_scal(v, h), X) == h * norm(A, b, v, X);

  // The squared local norm of the gradient is at most the number of constraints.
  axiom gradient_bounded: \forall LMat A, b, X; regular(A, b, X) ==>
    norm(A, b, grad(A, b, X), X) * norm(A, b, grad(A, b, X), X) <= getM(A);

  // A Newton step from within r < 1 of the path stays interior, and ends within r^2 of it.
  axiom newton_step_centres: \forall LMat A, b, c, X, Y, real t, r;
    regular(A, b, X) && is_point(A, c) && acc(A, b, c, t, X, r) && r < 1.0 &&
    Y == mat_add(X, mat_scal(mat_mult(inv(hess(A, b, X)), mat_add(grad(A, b, X), mat_scal(c, t))), -1.0)) ==>
      regular(A, b, Y) && acc(A, b, c, t, Y, r * r);

  // The cost of a centred point is within (m + beta sqrt m) / t of the optimum.
  axiom centred_gap: \forall LMat A, b, c, X, real t, beta, root;
    regular(A, b, X) && is_point(A, c) && t > 0.0 && acc(A, b, c, t, X, beta) && beta <= 1.0 &&
    root >= 0.0 && root * root >= getM(A) ==>
      solvable(A, b, c) && t * (dot(c, X) - sol(A, b, c)) <= getM(A) + beta * root;
}
*/

#endif
