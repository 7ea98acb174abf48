/* Products by an M x N matrix and by its transpose, up to y.(A v) = (A^T y).v. */
#ifndef LEMMAS_MATRIX_H
#define LEMMAS_MATRIX_H

#include "vector.h"

/*@ // The first k terms of (A v)[i]
    logic real row_mn(MatMN A, integer i, VecN v, integer k) =
      k <= 0 ? 0.0 : row_mn(A, i, v, k - 1) + A.at[i][k - 1] * v.at[k - 1];

    // The first k terms of (A^T y)[j]
    logic real col_mn(MatMN A, integer j, VecM y, integer k) =
      k <= 0 ? 0.0 : col_mn(A, j, y, k - 1) + A.at[k - 1][j] * y.at[k - 1];

    // y.(A v), over the first m rows and n columns of A
    logic real bilinear(MatMN A, VecM y, VecN v, integer m, integer n) =
      m <= 0 ? 0.0 : bilinear(A, y, v, m - 1, n) + y.at[m - 1] * row_mn(A, m - 1, v, n);

    // w = v + dv
    predicate sum_n(VecN w, VecN v, VecN dv) =
      \forall integer j; 0 <= j < N ==> w.at[j] == v.at[j] + dv.at[j];

    // A v = u
    predicate maps(MatMN A, VecN v, VecM u) =
      \forall integer i; 0 <= i < M ==> u.at[i] == row_mn(A, i, v, N);

    // A^T y = a r
    predicate comaps(MatMN A, VecM y, real a, VecN r) =
      \forall integer j; 0 <= j < N ==> col_mn(A, j, y, M) == a * r.at[j];

    // One of the first k entries of A v is not zero.
    predicate detects(MatMN A, VecN v, integer k) =
      \exists integer i; 0 <= i < k && row_mn(A, i, v, N) != 0.0;

    // A has full column rank.
    predicate injective(MatMN A) = \forall VecN v; nonzero_n(v) ==> detects(A, v, M);
*/

/*@ ghost
  // One more term of a row of A v, under a factor.
  /@ requires index: k >= 0;
     terminates ends: \true;
     assigns \nothing;
     ensures step: \forall VecN v;
       same_product(f, row_mn(A, i, v, k + 1), row_mn(A, i, v, k) + A.at[i][k] * v.at[k]);
  @/
  void unfold_row_mn(double f, MatMN A, int i, int k) { all_products_equal(); }

  // One more term of every entry of A^T y, under a factor.
  /@ requires index: k >= 0;
     terminates ends: \true;
     assigns \nothing;
     ensures step: \forall integer j;
       same_product(f, col_mn(A, j, y, k + 1), col_mn(A, j, y, k) + A.at[k][j] * y.at[k]);
  @/
  void unfold_col_mn(double f, MatMN A, VecM y, int k) { all_products_equal(); }

  // One more term of entry j of A^T y, times v[j].
  /@ requires index: k >= 0;
     terminates ends: \true;
     assigns \nothing;
     ensures step: \forall VecN v;
       same_product(v.at[j], col_mn(A, j, y, k + 1), col_mn(A, j, y, k) + A.at[k][j] * y.at[k]);
  @/
  void unfold_weighted_column(MatMN A, int j, VecM y, int k) { all_products_equal(); }

  // One more term of an inner product, under a factor.
  /@ requires index: k >= 0;
     terminates ends: \true;
     assigns \nothing;
     ensures step: \forall VecN v;
       same_product(f, dot_n(r, v, k + 1), dot_n(r, v, k) + r.at[k] * v.at[k]);
  @/
  void unfold_dot_n(double f, VecN r, int k) { all_products_equal(); }

  // Substitutes equals in a product by an entry of any vector.
  /@ requires equal: equal(p, q);
     terminates ends: \true;
     assigns \nothing;
     ensures equal: \forall VecN v; equal(v.at[k] * p, v.at[k] * q);
  @/
  void entry_product_equal(int k, double p, double q) {}

  // Substitutes equals in a product by any entry of a row.
  /@ requires equal: equal(p, q);
     terminates ends: \true;
     assigns \nothing;
     ensures equal: \forall integer j; equal(A.at[k][j] * p, A.at[k][j] * q);
  @/
  void row_product_equal(MatMN A, int k, double p, double q) {}

  // Entry i of A v.
  /@ requires index: 0 <= i < M;
     terminates ends: \true;
     assigns \nothing;
     ensures value: \result == row_mn(A, i, v, N);
  @/
  double row_value(MatMN A, int i, VecN v)
  {
    double sum = 0.0;
    /@ loop invariant range: 0 <= k <= N;
       loop invariant partial: sum == row_mn(A, i, v, k);
       loop assigns k, sum;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      sum += A.at[i][k] * v.at[k];
    return sum;
  }

  // Entry j of A^T y.
  /@ requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures value: \result == col_mn(A, j, y, M);
  @/
  double column_value(MatMN A, int j, VecM y)
  {
    double sum = 0.0;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: sum == col_mn(A, j, y, k);
       loop assigns k, sum;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      sum += A.at[k][j] * y.at[k];
    return sum;
  }

  // The vector A v.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures maps: maps(A, v, \result);
  @/
  VecM image(MatMN A, VecN v)
  {
    VecM u;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> u.at[i] == row_mn(A, i, v, N);
       loop assigns k, u;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      u.at[k] = row_value(A, k, v);
    return u;
  }

  // A (v + dv) = A v + A dv, in one row.
  /@ requires sum: sum_n(w, v, dv);
     requires index: 0 <= i < M;
     terminates ends: \true;
     assigns \nothing;
     ensures additive: row_mn(A, i, w, N) == row_mn(A, i, v, N) + row_mn(A, i, dv, N);
  @/
  void row_additive(MatMN A, int i, VecN w, VecN v, VecN dv)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant partial: row_mn(A, i, w, k) == row_mn(A, i, v, k) + row_mn(A, i, dv, k);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      product_equal(A.at[i][k], w.at[k], v.at[k] + dv.at[k]);
  }

  // A^T (p + a q) = A^T p + a A^T q.
  /@ requires combination: combination(r, p, a, q);
     terminates ends: \true;
     assigns \nothing;
     ensures linear: \forall integer j;
       col_mn(A, j, r, M) == col_mn(A, j, p, M) + a * col_mn(A, j, q, M);
  @/
  void transpose_linear(MatMN A, VecM r, VecM p, double a, VecM q)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: \forall integer j;
         col_mn(A, j, r, k) == col_mn(A, j, p, k) + a * col_mn(A, j, q, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      row_product_equal(A, k, r.at[k], p.at[k] + a * q.at[k]);
      unfold_col_mn(a, A, q, k);
    }
  }

  // What one more column of A adds to term k of y.(A v).
  /@ requires index: 0 <= j && 0 <= k < M;
     terminates ends: \true;
     assigns \nothing;
     ensures term: \forall VecN v;
       bilinear(A, y, v, k + 1, j + 1) - bilinear(A, y, v, k + 1, j) ==
       bilinear(A, y, v, k, j + 1) - bilinear(A, y, v, k, j) + y.at[k] * A.at[k][j] * v.at[j];
  @/
  void bilinear_term(MatMN A, VecM y, int j, int k) { unfold_row_mn(y.at[k], A, k, j); }

  // What one more column of A adds to y.(A v).
  /@ requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures column: \forall VecN v;
       bilinear(A, y, v, M, j + 1) == bilinear(A, y, v, M, j) + v.at[j] * col_mn(A, j, y, M);
  @/
  void bilinear_column(MatMN A, VecM y, int j)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: \forall VecN v;
         bilinear(A, y, v, k, j + 1) == bilinear(A, y, v, k, j) + v.at[j] * col_mn(A, j, y, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      bilinear_term(A, y, j, k);
      unfold_weighted_column(A, j, y, k);
    }
  }

  // With no column of A, y.(A v) is 0.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures empty: \forall VecN v; bilinear(A, y, v, M, 0) == 0.0;
  @/
  void bilinear_empty(MatMN A, VecM y)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: \forall VecN v; bilinear(A, y, v, k, 0) == 0.0;
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {}
  }

  // y.(A v) = (A^T y).v for every v, as weak duality needs it at every feasible point.
  /@ requires comaps: comaps(A, y, a, r);
     terminates ends: \true;
     assigns \nothing;
     ensures swapped: \forall VecN v; bilinear(A, y, v, M, N) == a * dot_n(r, v, N);
  @/
  void swap_sums(MatMN A, VecM y, double a, VecN r)
  {
    bilinear_empty(A, y);
    /@ loop invariant range: 0 <= k <= N;
       loop invariant partial: \forall VecN v; bilinear(A, y, v, M, k) == a * dot_n(r, v, k);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++) {
      bilinear_column(A, y, k);
      entry_product_equal(k, column_value(A, k, y), a * r.at[k]);
      unfold_dot_n(a, r, k);
    }
  }

  // y.(A v) = (A^T y).v for one v.
  /@ requires maps: maps(A, v, u);
     requires comaps: comaps(A, y, a, r);
     terminates ends: \true;
     assigns \nothing;
     ensures adjoint: dot_m(y, u, M) == a * dot_n(r, v, N);
  @/
  void adjoint(MatMN A, VecN v, VecM u, VecM y, double a, VecN r)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: dot_m(y, u, k) == bilinear(A, y, v, k, N);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      product_equal(y.at[k], u.at[k], row_value(A, k, v));
    swap_sums(A, y, a, r);
  }

  // If A^T y is not 0, nor is y.
  /@ requires comaps: comaps(A, y, 1.0, r);
     requires nonzero: nonzero_n(r);
     terminates ends: \true;
     assigns \nothing;
     ensures positive: dot_m(y, y, M) > 0.0;
  @/
  void preimage_nonzero(MatMN A, VecM y, VecN r)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant nonnegative: dot_m(y, y, k) >= 0.0;
       loop invariant positive: \forall integer j;
         col_mn(A, j, y, k) != 0.0 ==> dot_m(y, y, k) > 0.0;
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      square_sign(y.at[k]);
  }
*/

#endif
