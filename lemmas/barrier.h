/* The logarithmic barrier and the central path, one constraint at a time.
   s is a slack, y its dual value, t the path's parameter, and d a step relative to the slack. */
#ifndef LEMMATREE_BARRIER_H
#define LEMMATREE_BARRIER_H

/*@
  // A step inside the Dikin ellipsoid keeps a slack positive.
  check lemma dikin_step_interior: \forall real s, d; 0.0 < s && d * d < 1.0 ==> 0.0 < s * (1.0 - d);

  // A step of relative size r changes a slack by that factor at most.
  check lemma dikin_step_ratio: \forall real s, d, r;
    0.0 < s && -r <= d <= r ==> (1.0 - r) * s <= s * (1.0 - d) <= (1.0 + r) * s;

  // Near the central path the dual value is positive.
  check lemma dual_value_positive:
    \forall real y, s, e; 0.0 < s && e < 1.0 && y * s == 1.0 - e ==> 0.0 < y;

  // After a Newton step the error of complementarity is the square of the step.
  check lemma newton_error_squares: \forall real y, s, d;
    y * s == 1.0 + d ==> y * (s * (1.0 - d)) == 1.0 - d * d;

  // Newton's method converges quadratically: from 1/4 or less, the decrement halves at least.
  check lemma newton_decrement_contracts: \forall real before, after;
    0.0 <= before <= 0.25 && after * (1.0 - before) * (1.0 - before) <= before * before ==>
      after <= 0.5 * before;

  // A damped Newton step stays inside the Dikin ellipsoid.
  check lemma damped_step_short: \forall real step, decrement;
    0.0 <= decrement && step * (1.0 + decrement) == decrement ==> 0.0 <= step < 1.0;

  // The barrier's gradient -y is monotone, so the barrier is convex.
  check lemma barrier_gradient_monotone: \forall real s, r, y, z;
    0.0 < s <= r && y * s == 1.0 && z * r == 1.0 ==> z <= y;

  // The barrier of two constraints is the sum of their barriers.
  check lemma barrier_of_product:
    \forall real s, r; 0.0 < s && 0.0 < r ==> \log(s * r) == \log(s) + \log(r);

  // Once t is large enough, the gap is within epsilon.
  check lemma gap_within_epsilon: \forall real gap, t, nu, epsilon;
    0.0 < t && t * gap <= nu && nu <= t * epsilon ==> gap <= epsilon;

  // A short step multiplies t by a fixed factor at least.
  check lemma short_step_grows: \forall real t, dt, size, gamma, nu;
    0.0 <= dt && dt * size == gamma && t * size <= nu ==> t * gamma <= dt * nu;
*/

#endif
