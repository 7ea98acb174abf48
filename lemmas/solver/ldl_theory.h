/* Why the factorisation and the substitutions are right, as ghost lemma functions. */
#ifndef LEMMAS_LDL_THEORY_H
#define LEMMAS_LDL_THEORY_H

#include "ldl_sums.h"

/*@ // Entry (i, j) of the Schur complement, which is H less j columns; (j, j) is the pivot.
    logic real schur(Factors F, MatNN H, integer i, integer j) = H.at[i][j] - ldl(F, i, j, j);

    predicate is_quotient(real q, real a, real b) = q * b == a;

    // x is L[i][j], given entry (i, j) of the Schur complement and pivot j.
    predicate is_entry(real x, integer i, integer j, real schur, real pivot) =
      i < j ? x == 0.0 : i == j ? x == 1.0 : is_quotient(x, schur, pivot);

    // The first n entries of column j of G.L are those that follow the j columns of F.
    predicate next_column(Factors F, Factors G, MatNN H, integer j, integer n) =
      \forall integer i; 0 <= i < n ==> is_entry(G.L.at[i][j], i, j, schur(F, H, i, j), G.D.at[j]);

    // From the diagonal down, v is column j of H less k columns of the factors.
    predicate reduced_column(VecN v, Factors F, MatNN H, integer j, integer k) =
      \forall integer i; j <= i < N ==> equal(v.at[i] + ldl(F, i, j, k), H.at[i][j]);

    // The first n entries of column j of G.L are those that v and pivot j give.
    predicate stores(Factors G, VecN v, integer j, integer n) =
      \forall integer i; 0 <= i < n ==> is_entry(G.L.at[i][j], i, j, v.at[i], G.D.at[j]);

    // The first k rows of L y = r, for a unit lower triangular L
    predicate lower_solved(MatNN L, VecN y, VecN r, integer k) =
      \forall integer i; 0 <= i < k ==> row_nn(L, i, y, i) + y.at[i] == r.at[i];

    // Rows lo to hi-1 of L^T v = r
    predicate upper_solved(MatNN L, VecN v, VecN r, integer lo, integer hi) =
      \forall integer j; lo <= j < hi ==> v.at[j] + column(L, j, v, j + 1, N) == r.at[j];

    predicate divided(VecN D, VecN z, VecN y, integer k) =
      \forall integer i; 0 <= i < k ==> is_quotient(z.at[i], y.at[i], D.at[i]);
*/

/* Factorisation */

/*@ ghost
  // A zero in L adds nothing to its column of L D L^T.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures same: k >= 0 && equal(F.L.at[j][k], 0.0) ==>
       \forall integer i; ldl(F, i, j, k + 1) == ldl(F, i, j, k);
  @/
  void ldl_skip(Factors F, int j, int k) {}

  // A column of the Schur complement, over its pivot, is the next column of L.
  /@ requires schur: reduced_column(v, F, H, j, j);
     requires stored: stores(G, v, j, N);
     terminates ends: \true;
     assigns \nothing;
     ensures column: next_column(F, G, H, j, N);
  @/
  void column_is_next(Factors F, Factors G, MatNN H, VecN v, int j) {}

  // A new column of the factors gives one entry of H.
  /@ requires range: 0 <= j < N && 0 <= i < N && 0 <= c <= j;
     requires symmetric: symmetric(H);
     requires before: factored_upto(F, H, j);
     requires same: same_columns(F, G, j);
     requires pivot: G.D.at[j] == schur(F, H, j, j);
     requires column: next_column(F, G, H, j, N);
     terminates ends: \true;
     assigns \nothing;
     ensures entry: H.at[i][c] == ldl(G, i, c, j + 1);
  @/
  void entry_is_factored(Factors F, Factors G, MatNN H, int j, int i, int c)
  {
    ldl_unchanged(F, G, i, c, j);
    ldl_symmetric(F, i, c, j);
    if (c < j)
      ldl_step_by(G, i, c, j, G.L.at[i][j], 0.0);
    else if (i < j)
      ldl_step_by(G, i, j, j, 0.0, 1.0);
    else if (i == j)
      ldl_step_by(G, j, j, j, 1.0, 1.0);
    else
      ldl_step_by(G, i, j, j, G.L.at[i][j], 1.0);
  }

  // A new column keeps L unit lower triangular, and D positive.
  /@ requires range: 0 <= j < N;
     requires before: unit_lower(F.L, j) && positive_pivots(F, j);
     requires same: same_columns(F, G, j);
     requires column: G.D.at[j] > 0.0 && equal(G.L.at[j][j], 1.0) &&
       \forall integer i; 0 <= i < j ==> equal(G.L.at[i][j], 0.0);
     terminates ends: \true;
     assigns \nothing;
     ensures lower: unit_lower(G.L, j + 1);
     ensures positive: positive_pivots(G, j + 1);
  @/
  void column_keeps_shape(Factors F, Factors G, int j) {}

  // A new column of the factors extends the factorisation by one column.
  /@ requires range: 0 <= j < N;
     requires symmetric: symmetric(H);
     requires before: factored_upto(F, H, j);
     requires same: same_columns(F, G, j);
     requires pivot: G.D.at[j] == schur(F, H, j, j) > 0.0;
     requires column: next_column(F, G, H, j, N);
     terminates ends: \true;
     assigns \nothing;
     ensures after: factored_upto(G, H, j + 1);
  @/
  void column_is_factored(Factors F, Factors G, MatNN H, int j)
  {
    /@ loop invariant range: 0 <= i <= N;
       loop invariant rows: \forall integer r, c;
         0 <= r < i && 0 <= c <= j ==> H.at[r][c] == ldl(G, r, c, j + 1);
       loop assigns i;
       loop variant N - i;
    @/
    for (int i = 0; i != N; i++)
      /@ loop invariant range: 0 <= k <= j + 1;
         loop invariant row: \forall integer c; 0 <= c < k ==> H.at[i][c] == ldl(G, i, c, j + 1);
         loop assigns k;
         loop variant j + 1 - k;
      @/
      for (int k = 0; k <= j; k++)
        entry_is_factored(F, G, H, j, i, k);
    column_keeps_shape(F, G, j);
  }
*/

/* Substitution */

/*@ ghost
  // Forward substitution solves one more row.
  /@ requires range: 0 <= i < N;
     requires before: lower_solved(L, u, r, i);
     requires same: same_entries(u, v, 0, i);
     requires entry: v.at[i] == r.at[i] - row_nn(L, i, u, i);
     terminates ends: \true;
     assigns \nothing;
     ensures after: lower_solved(L, v, r, i + 1);
  @/
  void lower_row_is_solved(MatNN L, VecN u, VecN v, VecN r, int i)
  {
    /@ loop invariant range: 0 <= k <= i + 1;
       loop invariant solved: lower_solved(L, v, r, k);
       loop assigns k;
       loop variant i + 1 - k;
    @/
    for (int k = 0; k <= i; k++)
      row_unchanged(L, k, u, v, k);
  }

  // Back substitution solves one more row.
  /@ requires range: 0 <= j < hi <= N;
     requires before: upper_solved(L, u, r, j + 1, hi);
     requires same: same_entries(u, v, j + 1, N);
     requires entry: v.at[j] == r.at[j] - column(L, j, u, j + 1, N);
     terminates ends: \true;
     assigns \nothing;
     ensures after: upper_solved(L, v, r, j, hi);
  @/
  void upper_row_is_solved(MatNN L, VecN u, VecN v, VecN r, int j, int hi)
  {
    /@ loop invariant range: j <= k <= hi;
       loop invariant solved: upper_solved(L, v, r, j, k);
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = j; k != hi; k++)
      column_unchanged(L, k, u, v, k + 1);
  }

  // A row of a unit lower triangular matrix ends at its diagonal.
  /@ requires range: 0 <= i < N;
     requires lower: unit_lower(L, N);
     terminates ends: \true;
     assigns \nothing;
     ensures split: row_nn(L, i, v, N) == row_nn(L, i, v, i) + v.at[i];
  @/
  void row_to_diagonal(MatNN L, int i, VecN v)
  {
    row_step_by(L, i, v, i, 1.0, v.at[i]);
    /@ loop invariant range: i < n <= N;
       loop invariant split: row_nn(L, i, v, n) == row_nn(L, i, v, i) + v.at[i];
       loop assigns n;
       loop variant N - n;
    @/
    for (int n = i + 1; n != N; n++)
      row_step_by(L, i, v, n, 0.0, v.at[n]);
  }

  // A column of a unit lower triangular matrix starts at its diagonal.
  /@ requires range: 0 <= j < k <= N;
     requires lower: unit_lower(L, k);
     terminates ends: \true;
     assigns \nothing;
     ensures split: column(L, j, v, 0, N) == v.at[j] + column(L, j, v, j + 1, N);
  @/
  void column_from_diagonal(MatNN L, int k, int j, VecN v)
  {
    /@ loop invariant range: 0 <= n <= N;
       loop invariant above: n <= j ==> equal(column(L, j, v, 0, n), 0.0);
       loop invariant below: n > j ==> column(L, j, v, 0, n) == v.at[j] + column(L, j, v, j + 1, n);
       loop assigns n;
       loop variant N - n;
    @/
    for (int n = 0; n != N; n++) {
      column_step(L, j, v, 0, n);
      column_step(L, j, v, j + 1, n);
    }
  }

  // A row of H v can be summed from the factors of H.
  /@ requires range: 0 <= i < N && 0 <= k <= N;
     requires factored: factored_upto(F, H, k);
     terminates ends: \true;
     assigns \nothing;
     ensures same: row_nn(H, i, v, k) == ldl_row(F, k, i, v, k);
  @/
  void row_by_factors(Factors F, MatNN H, int k, int i, VecN v)
  {
    /@ loop invariant range: 0 <= n <= k;
       loop invariant same: row_nn(H, i, v, n) == ldl_row(F, k, i, v, n);
       loop assigns n;
       loop variant k - n;
    @/
    for (int n = 0; n != k; n++) {
      /@ assert entry: H.at[i][n] == ldl(F, i, n, k); @/
      row_step(H, i, v, n);
      ldl_row_step_by(F, k, i, v, n, v.at[n]);
    }
  }

  // The three substitutions solve one row of (L D L^T) v = r.
  /@ requires range: 0 <= i < N;
     requires lower: unit_lower(F.L, N);
     requires forward: lower_solved(F.L, y, r, N);
     requires diagonal: divided(F.D, z, y, N);
     requires backward: upper_solved(F.L, v, z, 0, N);
     terminates ends: \true;
     assigns \nothing;
     ensures solved: ldl_row(F, N, i, v, N) == r.at[i];
  @/
  void row_is_solved(Factors F, int i, VecN v, VecN z, VecN y, VecN r)
  {
    ldl_row_of_no_column(F, i, v);
    /@ loop invariant range: 0 <= k <= N;
       loop invariant row: ldl_row(F, k, i, v, N) == row_nn(F.L, i, y, k);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++) {
      column_from_diagonal(F.L, N, k, v);
      ldl_row_add_column(F, k, i, v, z.at[k], y.at[k]);
      row_step(F.L, i, y, k);
    }
    row_to_diagonal(F.L, i, y);
  }

  // The three substitutions solve H v = r.
  /@ requires factored: factored(F, H);
     requires forward: lower_solved(F.L, y, r, N);
     requires diagonal: divided(F.D, z, y, N);
     requires backward: upper_solved(F.L, v, z, 0, N);
     terminates ends: \true;
     assigns \nothing;
     ensures solved: solves(H, v, r);
  @/
  void system_is_solved(Factors F, MatNN H, VecN v, VecN z, VecN y, VecN r)
  {
    /@ loop invariant range: 0 <= i <= N;
       loop invariant solved: \forall integer k; 0 <= k < i ==> row_nn(H, k, v, N) == r.at[k];
       loop assigns i;
       loop variant N - i;
    @/
    for (int i = 0; i != N; i++) {
      row_by_factors(F, H, N, i, v);
      row_is_solved(F, i, v, z, y, r);
    }
  }
*/

#endif
