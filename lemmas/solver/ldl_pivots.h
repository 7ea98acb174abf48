/* Every pivot is v.(H v) for some v other than 0, and factors solve every system. */
#ifndef LEMMAS_LDL_PIVOTS_H
#define LEMMAS_LDL_PIVOTS_H

#include "ldl_theory.h"
#include "scalar.h"
#include "sparse.h"

/*@ // L^T v is zero in its first j entries, and v ends in 1, 0, ..., 0 from entry j.
    predicate is_witness(MatNN L, VecN v, integer j) =
      equal(v.at[j], 1.0) && zero_entries(v, j + 1, N) &&
      \forall integer k; 0 <= k < j ==> v.at[k] + column(L, k, v, k + 1, N) == 0.0;
*/

/*@ ghost
  // The first n terms of entry i of H v.
  /@ requires range: 0 <= i < N && 0 <= n <= N;
     terminates ends: \true;
     assigns \nothing;
     ensures value: \result == row_nn(H, i, v, n);
  @/
  double row_sum(MatNN H, int i, VecN v, int n)
  {
    double sum = 0.0;
    /@ loop invariant range: 0 <= k <= n;
       loop invariant partial: sum == row_nn(H, i, v, k);
       loop assigns k, sum;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++) {
      row_step(H, i, v, k);
      sum += H.at[i][k] * v.at[k];
    }
    return sum;
  }

  // The terms of entry j of L^T v that lie below the diagonal.
  /@ requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures value: \result == column(L, j, v, j + 1, N);
  @/
  double column_tail(MatNN L, int j, VecN v)
  {
    double sum = 0.0;
    /@ loop invariant range: j + 1 <= k <= N;
       loop invariant partial: sum == column(L, j, v, j + 1, k);
       loop assigns k, sum;
       loop variant N - k;
    @/
    for (int k = j + 1; k != N; k++) {
      column_step(L, j, v, j + 1, k);
      sum += L.at[k][j] * v.at[k];
    }
    return sum;
  }

  // The solution of L y = r.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures solved: lower_solved(L, \result, r, N);
  @/
  VecN forward(MatNN L, VecN r)
  {
    VecN y = r;
    /@ loop invariant range: 0 <= k <= N;
       loop invariant solved: lower_solved(L, y, r, k);
       loop assigns k, y;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++) {
      VecN before = y;
      y.at[k] = r.at[k] - row_sum(L, k, y, k);
      lower_row_is_solved(L, before, y, r, k);
    }
    return y;
  }

  // Solves the first j rows of L^T v = r, given the other entries of v.
  /@ requires range: 0 <= j <= N;
     terminates ends: \true;
     assigns \nothing;
     ensures solved: upper_solved(L, \result, r, 0, j);
     ensures tail: same_entries(\result, tail, j, N);
  @/
  VecN backward(MatNN L, VecN r, VecN tail, int j)
  {
    VecN v = tail;
    /@ loop invariant range: -1 <= k < j;
       loop invariant tail: same_entries(v, tail, j, N);
       loop invariant solved: upper_solved(L, v, r, k + 1, j);
       loop assigns k, v;
       loop variant k;
    @/
    for (int k = j - 1; k >= 0; k--) {
      VecN before = v;
      v.at[k] = r.at[k] - column_tail(L, k, v);
      upper_row_is_solved(L, before, v, r, k, j);
    }
    return v;
  }

  // A factored matrix has a solution for every right-hand side.
  /@ requires factored: factored(F, H);
     terminates ends: \true;
     assigns \nothing;
     ensures solves: solves(H, \result, r);
  @/
  VecN solution(Factors F, MatNN H, VecN r)
  {
    VecN y = forward(F.L, r), z;
    /@ loop invariant range: 0 <= k <= N;
       loop invariant divided: divided(F.D, z, y, k);
       loop assigns k, z;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      z.at[k] = ghost_quotient(y.at[k], F.D.at[k]);
    VecN v = backward(F.L, z, z, N);
    system_is_solved(F, H, v, z, y, r);
    return v;
  }

  // The vector that exhibits pivot j.
  /@ requires range: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures witness: is_witness(L, \result, j);
  @/
  VecN witness(MatNN L, int j)
  {
    return backward(L, zeros(), unit(j), j);
  }

  // The first j columns of the factors send the witness of pivot j to 0.
  /@ requires range: 0 <= j < N;
     requires lower: unit_lower(F.L, j);
     requires witness: is_witness(F.L, v, j);
     terminates ends: \true;
     assigns \nothing;
     ensures zero: equal(ldl_row(F, j, i, v, N), 0.0);
  @/
  void factors_cancel_witness(Factors F, int j, int i, VecN v)
  {
    ldl_row_of_no_column(F, i, v);
    /@ loop invariant range: 0 <= k <= j;
       loop invariant zero: equal(ldl_row(F, k, i, v, N), 0.0);
       loop assigns k;
       loop variant j - k;
    @/
    for (int k = 0; k != j; k++) {
      column_from_diagonal(F.L, j, k, v);
      ldl_row_add_column(F, k, i, v, 0.0, 0.0);
    }
  }

  // H sends the witness of pivot j to column j of the Schur complement.
  /@ requires range: 0 <= i < N && 0 <= j < N;
     requires factored: factored_upto(F, H, j);
     requires witness: is_witness(F.L, v, j);
     terminates ends: \true;
     assigns \nothing;
     ensures row: row_nn(H, i, v, N) == schur(F, H, i, j);
  @/
  void row_of_witness(Factors F, MatNN H, int j, int i, VecN v)
  {
    row_by_factors(F, H, j, i, v);
    row_step_by(H, i, v, j, H.at[i][j], 1.0);
    ldl_row_step_by(F, j, i, v, j, 1.0);
    /@ loop invariant range: j < n <= N;
       loop invariant row: row_nn(H, i, v, n) == ldl_row(F, j, i, v, n) + schur(F, H, i, j);
       loop assigns n;
       loop variant N - n;
    @/
    for (int n = j + 1; n != N; n++) {
      row_step_by(H, i, v, n, H.at[i][n], 0.0);
      ldl_row_step_by(F, j, i, v, n, 0.0);
    }
    factors_cancel_witness(F, j, i, v);
  }

  // Pivot j is v.(H v) for a v other than 0.
  /@ requires range: 0 <= j < N;
     requires symmetric: symmetric(H);
     requires factored: factored_upto(F, H, j);
     terminates ends: \true;
     assigns \nothing;
     ensures nonzero: nonzero_n(\result);
     ensures pivot: quad(H, \result, N) == schur(F, H, j, j);
  @/
  VecN pivot_witness(Factors F, MatNN H, int j)
  {
    VecN v = witness(F.L, j);
    /@ assert last: v.at[j] > 0.0; @/
    /@ loop invariant range: 0 <= i <= j;
       loop invariant zero: equal(quad(H, v, i), 0.0);
       loop assigns i;
       loop variant j - i;
    @/
    for (int i = 0; i != j; i++) {
      row_of_witness(F, H, j, i, v);
      ldl_symmetric(F, i, j, j);
      /@ assert cancelled: row_nn(H, i, v, N) == 0.0; @/
      quad_step_by(H, v, i, v.at[i]);
    }
    row_of_witness(F, H, j, j, v);
    quad_step_by(H, v, j, 1.0);
    /@ loop invariant range: j < i <= N;
       loop invariant pivot: quad(H, v, i) == schur(F, H, j, j);
       loop assigns i;
       loop variant N - i;
    @/
    for (int i = j + 1; i != N; i++)
      quad_step_by(H, v, i, 0.0);
    return v;
  }
*/

#endif
