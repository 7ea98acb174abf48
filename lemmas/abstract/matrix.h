/* Real matrices as abstract values, after "Experiments in Verification of Linear Model Predictive
   Control" by Davy, Feron, Garoche and Henrion. Every axiom states the sizes at which it holds;
   outside them an operator's value is left open. docs/library.md says why each is true. */
#ifndef LEMMATREE_MATRIX_H
#define LEMMATREE_MATRIX_H

/*@ axiomatic Matrix {
  type LMat;

  logic integer getM(LMat A);
  logic integer getN(LMat A);
  logic real mat_get(LMat A, integer i, integer j);

  // The m by n matrix that an array holds by rows
  logic LMat MatVar{L}(double *a, integer m, integer n) reads a[0 .. m * n - 1];
  logic LMat mat_identity(integer n);
  logic LMat mat_add(LMat A, LMat B);
  logic LMat mat_scal(LMat A, real h);
  logic LMat mat_mult(LMat A, LMat B);
  logic LMat transpose(LMat A);
  logic LMat inv(LMat A);

  predicate sized(LMat A, integer m, integer n) = getM(A) == m && getN(A) == n;
  predicate same_size(LMat A, LMat B) = getM(A) == getM(B) && getN(A) == getN(B);
  predicate has_entry(LMat A, integer i, integer j) = 0 <= i < getM(A) && 0 <= j < getN(A);

  // The first k terms of entry (i, j) of A B
  logic real mat_mult_entry(LMat A, LMat B, integer i, integer j, integer k) =
    k <= 0 ? 0.0 : mat_mult_entry(A, B, i, j, k - 1) + mat_get(A, i, k - 1) * mat_get(B, k - 1, j);

  predicate inverse_of(LMat A, LMat B) =
    getM(A) == getN(A) && same_size(A, B) && mat_mult(A, B) == mat_identity(getM(A));

  predicate invertible(LMat A) = \exists LMat B; inverse_of(A, B);

  // Sizes are never negative.
  axiom size_nonnegative: \forall LMat A; getM(A) >= 0 && getN(A) >= 0;

  // Extensionality: matrices of one size with the same entries are equal.
  axiom mat_extensional: \forall LMat A, B; same_size(A, B) ==>
    (\forall integer i, j; has_entry(A, i, j) ==> mat_get(A, i, j) == mat_get(B, i, j)) ==> A == B;

  // The size of the matrix in an array.
  axiom var_size{L}: \forall double *a, integer m, n; m >= 0 && n >= 0 ==> sized(MatVar(a, m, n), m, n);

  // An entry of the matrix in an array.
  axiom var_entry{L}: \forall double *a, integer m, n, i, j;
    0 <= i < m && 0 <= j < n ==> mat_get(MatVar(a, m, n), i, j) == a[i * n + j];

  // The size of the identity.
  axiom identity_size: \forall integer n; n >= 0 ==> sized(mat_identity(n), n, n);

  // An entry of the identity.
  axiom identity_entry: \forall integer n, i, j;
    0 <= i < n && 0 <= j < n ==> mat_get(mat_identity(n), i, j) == (i == j ? 1.0 : 0.0);

  // The size of a sum of matrices.
  axiom add_size: \forall LMat A, B; same_size(A, B) ==> same_size(mat_add(A, B), A);

  // An entry of a sum of matrices.
  axiom add_entry: \forall LMat A, B, integer i, j; same_size(A, B) && has_entry(A, i, j) ==>
    mat_get(mat_add(A, B), i, j) == mat_get(A, i, j) + mat_get(B, i, j);

  // The size of a multiple of a matrix.
  axiom scal_size: \forall LMat A, real h; same_size(mat_scal(A, h), A);

  // An entry of a multiple of a matrix.
  axiom scal_entry: \forall LMat A, real h, integer i, j;
    has_entry(A, i, j) ==> mat_get(mat_scal(A, h), i, j) == h * mat_get(A, i, j);

  // The size of a product of matrices.
  axiom mult_size: \forall LMat A, B; getN(A) == getM(B) ==> sized(mat_mult(A, B), getM(A), getN(B));

  // An entry of a product of matrices.
  axiom mult_entry: \forall LMat A, B, integer i, j;
    getN(A) == getM(B) && 0 <= i < getM(A) && 0 <= j < getN(B) ==>
      mat_get(mat_mult(A, B), i, j) == mat_mult_entry(A, B, i, j, getN(A));

  // The product of matrices is associative.
  axiom mult_associative: \forall LMat A, B, C; getN(A) == getM(B) && getN(B) == getM(C) ==>
    mat_mult(mat_mult(A, B), C) == mat_mult(A, mat_mult(B, C));

  // The size of a transpose.
  axiom transpose_size: \forall LMat A; sized(transpose(A), getN(A), getM(A));

  // An entry of a transpose.
  axiom transpose_entry: \forall LMat A, integer i, j;
    has_entry(A, j, i) ==> mat_get(transpose(A), i, j) == mat_get(A, j, i);

  // A matrix that has an inverse has inv for it, on both sides.
  axiom inv_inverts: \forall LMat A; invertible(A) ==> inverse_of(A, inv(A)) && inverse_of(inv(A), A);
}
*/

#endif
