/* Matrices of doubles as arrays of rows. */
#ifndef LEMMATREE_MATRICES_H
#define LEMMATREE_MATRICES_H

/*@
  // The first k terms of the trace
  logic real mat_trace{L}(double **A, integer k) =
    k <= 0 ? 0.0 : mat_trace(A, k - 1) + A[k - 1][k - 1];

  // The first k terms of entry (i, j) of B^T B
  logic real gram_entry{L}(double **B, integer i, integer j, integer k) =
    k <= 0 ? 0.0 : gram_entry(B, i, j, k - 1) + B[k - 1][i] * B[k - 1][j];

  // The determinant of a product of 2 by 2 matrices is the product of the determinants.
  check lemma determinant_product: \forall real a, b, c, d, p, q, r, s;
    (a * p + b * r) * (c * q + d * s) - (a * q + b * s) * (c * p + d * r)
      == (a * d - b * c) * (p * s - q * r);

  // The second pivot of a definite 2 by 2 matrix is positive.
  check lemma schur_complement_positive:
    \forall real a, d, l; 0.0 < a && l * a * l * a < a * d ==> 0.0 < d - l * l * a;

  // A rotation scales the squared norm by c^2 + s^2, which is 1.
  check lemma rotation_scales_norm: \forall real c, s, x, y;
    (c * x - s * y) * (c * x - s * y) + (s * x + c * y) * (s * x + c * y)
      == (c * c + s * s) * (x * x + y * y);
*/

/*@ ghost
  // The trace of a matrix with a nonnegative diagonal is nonnegative.
  /@ requires rows: m >= 0;
     requires diagonal: \forall integer i; 0 <= i < m ==> A[i][i] >= 0.0;
     terminates \true;
     assigns \nothing;
     ensures nonnegative: mat_trace(A, m) >= 0.0;
  @/
  void trace_nonnegative(double **A, int m)
  {
    /@ loop invariant range: 0 <= k <= m;
       loop invariant nonnegative: mat_trace(A, k) >= 0.0;
       loop assigns k;
       loop variant m - k;
    @/
    for (int k = 0; k != m; k++) {}
  }

  // B^T B is symmetric.
  /@ requires rows: m >= 0;
     terminates \true;
     assigns \nothing;
     ensures symmetric: gram_entry(B, i, j, m) == gram_entry(B, j, i, m);
  @/
  void gram_entry_symmetric(double **B, int i, int j, int m)
  {
    /@ loop invariant range: 0 <= k <= m;
       loop invariant symmetric: gram_entry(B, i, j, k) == gram_entry(B, j, i, k);
       loop assigns k;
       loop variant m - k;
    @/
    for (int k = 0; k != m; k++) {}
  }

  // The diagonal of B^T B is nonnegative.
  /@ requires rows: m >= 0;
     terminates \true;
     assigns \nothing;
     ensures nonnegative: gram_entry(B, j, j, m) >= 0.0;
  @/
  void gram_diagonal_nonnegative(double **B, int j, int m)
  {
    /@ loop invariant range: 0 <= k <= m;
       loop invariant nonnegative: gram_entry(B, j, j, k) >= 0.0;
       loop assigns k;
       loop variant m - k;
    @/
    for (int k = 0; k != m; k++) {}
  }
*/

#endif
