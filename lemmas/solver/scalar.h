/* Non-linear facts about single numbers.
   Each fact is a ghost function, so that a prover sees it only where it is called. */
#ifndef LEMMAS_SCALAR_H
#define LEMMAS_SCALAR_H

#include "space.h"

/*@ // f p == f q. The recursion changes nothing, but keeps Z3 from inlining the predicate,
    // whose name is the pattern that triggers all_products_equal.
    predicate same_product_at(real f, real p, real q, integer k) =
      k <= 0 ? f * p == f * q : same_product_at(f, p, q, k - 1);

    predicate same_product(real f, real p, real q) = same_product_at(f, p, q, 0);

    // The shape of |p + a q|^2 = |p|^2 + 2 a p.q + a^2 |q|^2
    predicate expands(real rr, real pp, real a, real pq, real qq) =
      rr == pp + 2.0 * a * pq + a * a * qq;
*/

/*@ ghost
  // The quotient a / b, for a positive b.
  /@ requires positive: b > 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures quotient: \result * b == a;
  @/
  double ghost_quotient(double a, double b)
  {
    /@ assert divisor_positive: b > 0.0; @/
    return a / b;
  }

  // A square is not negative, and is positive unless the number is 0.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures nonnegative: a * a >= 0.0;
     ensures positive: a < 0.0 || a > 0.0 ==> a * a > 0.0;
  @/
  void square_sign(double a) {}

  // If a^2 <= r^2 then a lies between -r and r.
  /@ requires radius: r >= 0.0;
     requires square: a * a <= r * r;
     terminates ends: \true;
     assigns \nothing;
     ensures bounded: -r <= a <= r;
  @/
  void root_bound(double a, double r) {}

  // A factor that is not negative keeps an inequality.
  /@ requires factor: a >= 0.0;
     requires ordered: p <= q;
     terminates ends: \true;
     assigns \nothing;
     ensures ordered: a * p <= a * q;
  @/
  void product_monotone(double a, double p, double q) {}

  // A positive factor cancels in an inequality.
  /@ requires factor: a > 0.0;
     requires ordered: a * p <= a * q;
     terminates ends: \true;
     assigns \nothing;
     ensures ordered: p <= q;
  @/
  void cancel_factor(double a, double p, double q) {}

  // If a and a p are positive, so is p.
  /@ requires positive: a > 0.0 && a * p > 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures positive: p > 0.0;
  @/
  void cancel_strict(double a, double p) {}

  // From t >= a / b to t b >= a.
  /@ requires positive: a > 0.0 && b > 0.0;
     requires bound: t >= a / b;
     terminates ends: \true;
     assigns \nothing;
     ensures positive: t > 0.0;
     ensures bound: t * b >= a;
  @/
  void clear_denominator(double t, double a, double b)
  {
    /@ assert divisor_positive: b > 0.0; @/
    double q = a / b;
    /@ assert quotient: equal(b * q, a); @/
    product_monotone(b, q, t);
    cancel_strict(b, t);
  }

  // Substitutes equals in a product, at which Z3 is erratic.
  /@ requires equal: equal(p, q);
     terminates ends: \true;
     assigns \nothing;
     ensures equal: equal(a * p, a * q);
  @/
  void product_equal(double a, double p, double q) {}

  // Substitutes equals in a product under a quantifier, where no lemma can be called.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures equal: \forall real f, p, q; p <= q <= p ==> same_product(f, p, q);
  @/
  void all_products_equal(void) {}

  // If a = b s and p = y s then a y = b p.
  /@ requires left: b * s == a;
     requires right: y * s == p;
     terminates ends: \true;
     assigns \nothing;
     ensures moved: equal(a * y, b * p);
  @/
  void move_factor(double a, double b, double s, double y, double p) {}

  // One more term in the expansion of |p + a q|^2.
  /@ requires sums: expands(rr, pp, a, pq, qq);
     requires terms: r == p + a * q;
     terminates ends: \true;
     assigns \nothing;
     ensures sums: expands(rr + r * r, pp + p * p, a, pq + p * q, qq + q * q);
  @/
  void expands_step(double rr, double pp, double a, double pq, double qq,
                    double r, double p, double q) {}

  // The scalar core of the Cauchy-Schwarz inequality.
  /@ requires ratio: a > 0.0 && b > 0.0 && ratio * b == a;
     requires squares: pp <= a * a && qq <= b * b;
     requires plus: expands(plus, pp, ratio, pq, qq) && plus >= 0.0;
     requires minus: expands(minus, pp, -ratio, pq, qq) && minus >= 0.0;
     terminates ends: \true;
     assigns \nothing;
     ensures bounded: -(a * b) <= pq <= a * b;
  @/
  void cross_term_bound(double plus, double minus, double pp, double pq, double qq,
                        double a, double b, double ratio)
  {
    product_monotone(ratio * ratio, qq, b * b);
    /@ assert scaled_square: ratio * ratio * qq <= a * a; @/
    /@ assert scaled_radii: ratio * (a * b) == a * a; @/
    cancel_factor(ratio, pq, a * b);
    cancel_factor(ratio, -pq, a * b);
  }

  // The scalar core of the triangle inequality.
  /@ requires sum: expands(rr, pp, h, pq, qq);
     requires size: size >= 0.0 && (h == size || h == -size);
     requires terms: pp <= a * a && -(a * b) <= pq <= a * b && qq <= b * b;
     requires radius: radius == a + size * b;
     terminates ends: \true;
     assigns \nothing;
     ensures bounded: rr <= radius * radius;
  @/
  void sum_bound(double rr, double pp, double pq, double qq,
                 double radius, double a, double h, double size, double b)
  {
    product_monotone(size, pq, a * b);
    product_monotone(size, -pq, a * b);
    product_monotone(size * size, qq, b * b);
  }

  // Multiplying by the inverse of s and then by s changes nothing.
  /@ requires inverse: inverse * s == 1.0;
     terminates ends: \true;
     assigns \nothing;
     ensures cancelled: equal(a * inverse * s, a);
  @/
  void cancel_inverse(double a, double inverse, double s) {}

  // Bounds that are not negative multiply.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures bounded: 0.0 <= a <= p && 0.0 <= b <= q ==> a * b <= p * q;
  @/
  void product_bound(double p, double q, double a, double b) {}
*/

#endif
