/* Products, quotients and remainders of integers. As in C, `/` rounds towards zero. */
#ifndef LEMMATREE_INTEGERS_H
#define LEMMATREE_INTEGERS_H

/*@
  // The square of an integer is at least the integer, and never negative.
  check lemma int_square_dominates: \forall integer a; 0 <= a * a && a <= a * a;

  // Squares in strict order have their roots in strict order.
  check lemma int_square_cancel: \forall integer a, b; 0 <= b && a * a < b * b ==> a < b;

  // A product of nonnegative integers is nonnegative.
  check lemma int_mul_nonnegative: \forall integer a, b; 0 <= a && 0 <= b ==> 0 <= a * b;

  // A nonnegative integer factor keeps an inequality.
  check lemma int_mul_monotone: \forall integer a, p, q; 0 <= a && p <= q ==> a * p <= a * q;

  // A strict inequality leaves room for one more multiple.
  check lemma int_mul_gap: \forall integer a, p, q; 0 <= a && p < q ==> a * p + a <= a * q;

  // A positive factor does not shrink a nonnegative integer.
  check lemma int_mul_grows: \forall integer a, b; 0 <= a && 1 <= b ==> a <= a * b;

  // A positive integer factor cancels from an inequality.
  check lemma int_mul_cancel: \forall integer a, p, q; 0 < a && a * p <= a * q ==> p <= q;

  // Quotient and remainder give back the dividend.
  check lemma div_mod: \forall integer a, b; b != 0 ==> a == b * (a / b) + a % b;

  // A remainder lies between 0 and the divisor.
  check lemma mod_range: \forall integer a, b; 0 <= a && 0 < b ==> 0 <= a % b < b;

  // An integer below the divisor is its own remainder.
  check lemma mod_small: \forall integer a, b; 0 <= a < b ==> a % b == a && a / b == 0;

  // A quotient lies between 0 and the dividend.
  check lemma int_div_range: \forall integer a, b; 0 <= a && 0 < b ==> 0 <= a / b <= a;

  // Rounding down loses less than one divisor.
  check lemma int_div_floor:
    \forall integer a, b; 0 <= a && 0 < b ==> b * (a / b) <= a < b * (a / b) + b;

  // A counter that passes the divisor once wraps round, as in a ring buffer.
  check lemma mod_wraps: \forall integer a, b; 0 < b <= a < 2 * b ==> a % b == a - b;

  // A bound by a multiple bounds the quotient.
  check lemma int_div_below: \forall integer a, b, q; 0 <= a < q * b && 0 < b ==> a / b < q;

  // Rounding up covers the dividend.
  check lemma int_div_ceiling:
    \forall integer a, b; 0 <= a && 0 < b ==> a <= b * ((a + b - 1) / b) < a + b;

  // The midpoint of a binary search lies in its range.
  check lemma midpoint_in_range: \forall integer lo, hi; lo < hi ==> lo <= lo + (hi - lo) / 2 < hi;

  // Halving an even integer and doubling the other factor keeps a product.
  check lemma halve_and_double:
    \forall integer a, b; a % 2 == 0 ==> (a / 2) * (2 * b) == a * b;

  // The product of the first k copies of a.
  logic integer int_power(integer a, integer k) = k <= 0 ? 1 : a * int_power(a, k - 1);
*/

/*@ ghost
  // A nonnegative factor keeps the order of two ints.
  /@ requires ordered: 0 <= a && p <= q;
     terminates \true;
     assigns \nothing;
     ensures ordered: a * p <= a * q;
  @/
  void int_product_ordered(int a, int p, int q) {}

  // Bounds on nonnegative factors bound their product, as against an overflow.
  /@ requires ordered: 0 <= a <= b && 0 <= p <= q;
     terminates \true;
     assigns \nothing;
     ensures bounded: 0 <= a * p <= b * q;
  @/
  void int_product_bounded(int a, int b, int p, int q)
  {
    int_product_ordered(a, 0, p);
    int_product_ordered(a, p, q);
    int_product_ordered(q, a, b);
  }

  // Squaring keeps the order of nonnegative ints.
  /@ requires ordered: 0 <= a <= b;
     terminates \true;
     assigns \nothing;
     ensures ordered: a * a <= b * b;
  @/
  void int_square_monotone(int a, int b)
  {
    int_product_bounded(a, b, a, b);
  }

  // The index of an entry of a matrix stored by rows is within the array.
  /@ requires entry: 0 <= i < rows && 0 <= j < columns;
     terminates \true;
     assigns \nothing;
     ensures range: 0 <= i * columns + j < rows * columns;
  @/
  void index_in_range(int i, int j, int rows, int columns)
  {
    int_product_ordered(columns, 0, i);
    int_product_ordered(columns, i + 1, rows);
  }

  // In a matrix stored by rows, an earlier row comes first.
  /@ requires entries: i < k && 0 <= j < columns && 0 <= l;
     terminates \true;
     assigns \nothing;
     ensures ordered: i * columns + j < k * columns + l;
  @/
  void index_ordered(int i, int j, int k, int l, int columns)
  {
    int_product_ordered(columns, i + 1, k);
  }

  // A power of a positive integer is positive.
  /@ requires positive: a >= 1 && n >= 0;
     terminates \true;
     assigns \nothing;
     ensures positive: int_power(a, n) >= 1;
  @/
  void int_power_positive(int a, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant positive: int_power(a, k) >= 1;
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++) {}
  }

  // The powers of a positive integer grow with the exponent.
  /@ requires ordered: a >= 1 && 0 <= m <= n;
     terminates \true;
     assigns \nothing;
     ensures ordered: int_power(a, m) <= int_power(a, n);
  @/
  void int_power_monotone(int a, int m, int n)
  {
    /@ loop invariant range: m <= k <= n;
       loop invariant ordered: int_power(a, m) <= int_power(a, k);
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = m; k != n; k++)
      int_power_positive(a, k);
  }
*/

#endif
