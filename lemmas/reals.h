/* Products, squares, quotients and inequalities of real numbers.
   A `check lemma` is in scope for nothing after it, so each is proved alone, as it is used. */
#ifndef LEMMATREE_REALS_H
#define LEMMATREE_REALS_H

/*@
  // A square is never negative.
  check lemma square_nonnegative: \forall real a; 0.0 <= a * a;

  // The square of a nonzero number is positive.
  check lemma square_positive: \forall real a; a != 0.0 ==> 0.0 < a * a;

  // Squaring keeps the order of nonnegative numbers.
  check lemma square_monotone: \forall real a, b; 0.0 <= a <= b ==> a * a <= b * b;

  // Squaring keeps the strict order of nonnegative numbers.
  check lemma square_strict: \forall real a, b; 0.0 <= a < b ==> a * a < b * b;

  // A bound on a square bounds the number.
  check lemma square_bounds_root: \forall real a, r; 0.0 <= r && a * a <= r * r ==> -r <= a <= r;

  // A bound on a number bounds its square.
  check lemma root_bounds_square: \forall real a, r; -r <= a <= r ==> a * a <= r * r;

  // Nonnegative numbers with equal squares are equal.
  check lemma square_injective:
    \forall real a, b; 0.0 <= a && 0.0 <= b && a * a == b * b ==> a == b;

  // Squaring shrinks a number between 0 and 1.
  check lemma square_of_fraction: \forall real a; 0.0 <= a <= 1.0 ==> a * a <= a;

  // A sum of two squares is zero only at the origin.
  check lemma squares_vanish: \forall real a, b; a * a + b * b <= 0.0 ==> a == 0.0 && b == 0.0;

  // A product of nonnegative numbers is nonnegative.
  check lemma mul_nonnegative: \forall real a, b; 0.0 <= a && 0.0 <= b ==> 0.0 <= a * b;

  // A product of positive numbers is positive.
  check lemma mul_positive: \forall real a, b; 0.0 < a && 0.0 < b ==> 0.0 < a * b;

  // A product is zero only if a factor is.
  check lemma mul_zero: \forall real a, b; a * b == 0.0 ==> a == 0.0 || b == 0.0;

  // A nonnegative factor keeps an inequality.
  check lemma mul_monotone: \forall real a, p, q; 0.0 <= a && p <= q ==> a * p <= a * q;

  // A positive factor keeps a strict inequality.
  check lemma mul_strict: \forall real a, p, q; 0.0 < a && p < q ==> a * p < a * q;

  // A nonpositive factor reverses an inequality.
  check lemma mul_reverses: \forall real a, p, q; a <= 0.0 && p <= q ==> a * q <= a * p;

  // Inequalities between nonnegative numbers multiply.
  check lemma mul_both:
    \forall real a, b, p, q; 0.0 <= a <= b && 0.0 <= p <= q ==> a * p <= b * q;

  // A positive factor cancels from an inequality.
  check lemma mul_cancel: \forall real a, p, q; 0.0 < a && a * p <= a * q ==> p <= q;

  // A nonzero factor cancels from an equation.
  check lemma mul_cancel_equal: \forall real a, p, q; a != 0.0 && a * p == a * q ==> p == q;

  // Bounds on the size of two factors bound their product.
  check lemma mul_bounded:
    \forall real a, b, p, q; -p <= a <= p && -q <= b <= q ==> -(p * q) <= a * b <= p * q;

  // A factor between 0 and 1 shrinks a nonnegative number.
  check lemma mul_shrinks: \forall real h, a; 0.0 <= h <= 1.0 && 0.0 <= a ==> 0.0 <= h * a <= a;

  // A factor of at least 1 does not shrink a nonnegative number.
  check lemma mul_grows: \forall real h, a; 1.0 <= h && 0.0 <= a ==> a <= h * a;

  // Multiplying by the divisor undoes a division.
  check lemma div_undone: \forall real a, b; b != 0.0 ==> a / b * b == a;

  // A positive divisor keeps an inequality; x and y are the quotients.
  check lemma quotient_monotone:
    \forall real x, y, p, q, b; 0.0 < b && p <= q && x * b == p && y * b == q ==> x <= y;

  // A larger divisor gives a smaller quotient; x and y are the quotients.
  check lemma quotient_antitone:
    \forall real x, y, p, q; 0.0 <= x && 0.0 < p <= q && y * q == x * p ==> y <= x;

  // An upper bound on a quotient x, from the bound with its divisor cleared.
  check lemma quotient_at_most:
    \forall real x, a, b, c; 0.0 < b && x * b == a && a <= c * b ==> x <= c;

  // A lower bound on a quotient x, from the bound with its divisor cleared.
  check lemma quotient_at_least:
    \forall real x, a, b, c; 0.0 < b && x * b == a && c * b <= a ==> c <= x;

  // The triangle inequality for absolute values.
  check lemma abs_triangle: \forall real a, b; \abs(a + b) <= \abs(a) + \abs(b);

  // The reverse triangle inequality for absolute values.
  check lemma abs_reverse_triangle: \forall real a, b; \abs(a) - \abs(b) <= \abs(a - b);

  // The absolute value of a product is the product of the absolute values.
  check lemma abs_product: \forall real a, b; \abs(a * b) == \abs(a) * \abs(b);

  // The inequality of the arithmetic and geometric means, for two squares.
  check lemma am_gm: \forall real a, b; 2.0 * a * b <= a * a + b * b;

  // Young's inequality: a product is bounded by weighted squares.
  check lemma young: \forall real a, b, h; 2.0 * h * a * b <= h * h * a * a + b * b;

  // The square of a sum is at most twice the sum of the squares.
  check lemma square_of_sum: \forall real a, b; (a + b) * (a + b) <= 2.0 * (a * a + b * b);

  // The Cauchy-Schwarz inequality in the plane.
  check lemma cauchy_schwarz_plane: \forall real a, b, p, q;
    (a * p + b * q) * (a * p + b * q) <= (a * a + b * b) * (p * p + q * q);

  // Pairing the large with the large gives the larger sum of products.
  check lemma rearrangement:
    \forall real a, b, p, q; a <= b && p <= q ==> a * q + b * p <= a * p + b * q;

  // A convex combination lies between its ends.
  check lemma convex_between:
    \forall real h, a, b; 0.0 <= h <= 1.0 && a <= b ==> a <= a + h * (b - a) <= b;

  // A convex combination keeps an upper bound.
  check lemma convex_bounded: \forall real h, a, b, r;
    0.0 <= h <= 1.0 && a <= r && b <= r ==> (1.0 - h) * a + h * b <= r;

  // A quadratic whose discriminant is not positive keeps its sign.
  check lemma quadratic_nonnegative: \forall real a, b, c, x;
    0.0 < a && b * b <= 4.0 * a * c ==> 0.0 <= a * x * x + b * x + c;
*/

#endif
