/* The Gram matrix H = B^T B. */
#ifndef LEMMAS_GRAM_H
#define LEMMAS_GRAM_H

#include "matrix.h"

/*@ // The first k terms of (B^T B)[j][l]
    logic real gram_entry(MatMN B, integer j, integer l, integer k) =
      k <= 0 ? 0.0 : gram_entry(B, j, l, k - 1) + B.at[k - 1][j] * B.at[k - 1][l];

    // Rows lo to hi-1 of the lower triangle of H are the sums over the first k rows of B.
    predicate gram_rows(MatNN H, MatMN B, integer lo, integer hi, integer k) =
      \forall integer j, l; lo <= j < hi && 0 <= l <= j ==>
        equal(H.at[j][l], gram_entry(B, j, l, k));

    predicate gram(MatNN H, MatMN B) = symmetric(H) && gram_rows(H, B, 0, N, M);

    predicate is_column(VecM y, MatMN B, integer j) =
      \forall integer i; 0 <= i < M ==> equal(y.at[i], B.at[i][j]);

    predicate is_row(VecN r, MatNN H, integer j) =
      \forall integer l; 0 <= l < N ==> equal(r.at[l], H.at[j][l]);
*/

/*@ ghost
  // One more term of an entry of B^T B.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 ==>
       gram_entry(B, j, l, k + 1) == gram_entry(B, j, l, k) + B.at[k][j] * B.at[k][l];
  @/
  void gram_step(MatMN B, int j, int l, int k) {}

  // A zero in B adds nothing to its row of B^T B.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 && equal(B.at[k][j], 0.0) ==>
       \forall integer l; gram_entry(B, j, l, k + 1) == gram_entry(B, j, l, k);
  @/
  void gram_skip(MatMN B, int j, int k) {}

  // Column j of B, as a vector.
  /@ requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures column: is_column(\result, B, j);
  @/
  VecM column_of(MatMN B, int j)
  {
    VecM y;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> equal(y.at[i], B.at[i][j]);
       loop assigns k, y;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      y.at[k] = B.at[k][j];
    return y;
  }

  // Row j of H, as a vector.
  /@ requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures row: is_row(\result, H, j);
  @/
  VecN row_of(MatNN H, int j)
  {
    VecN r;
    /@ loop invariant range: 0 <= k <= N;
       loop invariant done: \forall integer l; 0 <= l < k ==> equal(r.at[l], H.at[j][l]);
       loop assigns k, r;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      r.at[k] = H.at[j][k];
    return r;
  }

  // An entry of B^T B is the inner product of two columns, in either order.
  /@ requires column: 0 <= l < N && 0 <= j < N && is_column(y, B, j);
     terminates ends: \true;
     assigns \nothing;
     ensures entry: col_mn(B, l, y, M) == gram_entry(B, j, l, M) == gram_entry(B, l, j, M);
  @/
  void gram_column(MatMN B, int j, int l, VecM y)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: col_mn(B, l, y, k) == gram_entry(B, j, l, k) == gram_entry(B, l, j, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      product_equal(B.at[k][l], y.at[k], B.at[k][j]);
      gram_step(B, j, l, k);
      gram_step(B, l, j, k);
    }
  }

  // Row j of B^T B is B^T times column j of B.
  /@ requires gram: gram(H, B);
     requires parts: 0 <= j < N && is_column(y, B, j) && is_row(r, H, j);
     terminates ends: \true;
     assigns \nothing;
     ensures comaps: comaps(B, y, 1.0, r);
  @/
  void gram_row(MatNN H, MatMN B, int j, VecM y, VecN r)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant done: \forall integer l; 0 <= l < k ==> col_mn(B, l, y, M) == r.at[l];
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      gram_column(B, j, k, y);
  }

  // An entry of B^T u is the inner product of a column with u.
  /@ requires column: 0 <= j < N && is_column(y, B, j);
     terminates ends: \true;
     assigns \nothing;
     ensures same: col_mn(B, j, u, M) == dot_m(y, u, M);
  @/
  void column_is_dot(MatMN B, int j, VecM y, VecM u)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: col_mn(B, j, u, k) == dot_m(y, u, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      product_equal(u.at[k], y.at[k], B.at[k][j]);
  }

  // An entry of H v is the inner product of a row with v.
  /@ requires row: 0 <= j < N && is_row(r, H, j);
     terminates ends: \true;
     assigns \nothing;
     ensures same: row_nn(H, j, v, N) == dot_n(r, v, N);
  @/
  void row_is_dot(MatNN H, int j, VecN r, VecN v)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant partial: row_nn(H, j, v, k) == dot_n(r, v, k);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      product_equal(v.at[k], r.at[k], H.at[j][k]);
  }

  // (B^T B) v = B^T (B v), in one row.
  /@ requires gram: gram(H, B);
     requires maps: maps(B, v, u);
     requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures row: row_nn(H, j, v, N) == col_mn(B, j, u, M);
  @/
  void gram_acts(MatNN H, MatMN B, int j, VecN v, VecM u)
  {
    VecM y = column_of(B, j);
    VecN r = row_of(H, j);
    gram_row(H, B, j, y, r);
    adjoint(B, v, u, y, 1.0, r);
    column_is_dot(B, j, y, u);
    row_is_dot(H, j, r, v);
  }

  // If H v = r then u = B v solves B^T u = r, and |u|^2 = r.v.
  /@ requires gram: gram(H, B);
     requires solves: solves(H, v, r);
     terminates ends: \true;
     assigns \nothing;
     ensures maps: maps(B, v, \result);
     ensures comaps: comaps(B, \result, 1.0, r);
     ensures norm: dot_m(\result, \result, M) == dot_n(r, v, N);
  @/
  VecM least_norm(MatNN H, MatMN B, VecN v, VecN r)
  {
    VecM u = image(B, v);
    /@ loop invariant range: 0 <= k <= N;
       loop invariant done: \forall integer j; 0 <= j < k ==> col_mn(B, j, u, M) == r.at[j];
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      gram_acts(H, B, k, v, u);
    adjoint(B, v, u, u, 1.0, r);
    return u;
  }
*/

#endif
