/* What section 5 of the paper needs of its two theories, for one fixed problem with cost c:
   vectors, the barrier's gradient, and the local norm at an interior point X. */
#ifndef NORM_H
#define NORM_H

#define BETA 0.25
#define GAMMA 0.25

/*@ axiomatic LocalNorm {
  type Vector;
  type Point;

  logic Vector c;
  logic Point iterate;
  logic Vector add(Vector u, Vector v);
  logic Vector scal(Vector v, real h);
  logic Vector grad(Point X);
  logic real norm(Vector v, Point X);

  // The approximate centring condition: X is within beta of the point t of the central path.
  predicate acc(Point X, real t, real beta) = norm(add(grad(X), scal(c, t)), X) <= beta;

  // The triangle inequality, between two points of the line through u along v.
  axiom norm_triangle: \forall Vector u, v, Point X, real t, h;
    norm(add(u, scal(v, t + h)), X) <= norm(add(u, scal(v, t)), X) + norm(scal(v, h), X);

  // The norm scales with a nonnegative factor.
  axiom norm_scales: \forall Vector v, Point X, real h;
    h >= 0.0 ==> norm(scal(v, h), X) == h * norm(v, X);
}
*/

#endif
