/* The sums that the LDL proof speaks of, and the lemmas that hold of any operands.
   A lemma is a ghost function: its loop is the induction, and a call puts
   the conclusion in the one context that needs it. The loops end on != because
   that leaves WP an equation to substitute. */
#ifndef LEMMAS_LDL_SUMS_H
#define LEMMAS_LDL_SUMS_H

#include "space.h"

typedef struct { MatNN L; VecN D; } Factors;

/*@ // The first k terms of (L D L^T)[i][j]
    logic real ldl(Factors F, integer i, integer j, integer k) =
      k <= 0 ? 0.0 : ldl(F, i, j, k - 1) + F.L.at[i][k - 1] * F.D.at[k - 1] * F.L.at[j][k - 1];

    // The first k columns of L are those of a unit lower triangular matrix.
    predicate unit_lower(MatNN L, integer k) =
      (\forall integer j; 0 <= j < k ==> equal(L.at[j][j], 1.0)) &&
      (\forall integer i, j; 0 <= i < j < k ==> equal(L.at[i][j], 0.0));

    predicate positive_pivots(Factors F, integer k) =
      \forall integer j; 0 <= j < k ==> F.D.at[j] > 0.0;

    // The first k columns of the factors give the first k columns of H.
    predicate factored_upto(Factors F, MatNN H, integer k) =
      unit_lower(F.L, k) && positive_pivots(F, k) &&
      (\forall integer i, j; 0 <= i < N && 0 <= j < k ==> H.at[i][j] == ldl(F, i, j, k));

    predicate factored(Factors F, MatNN H) = factored_upto(F, H, N);
*/

/*@ // Terms lo to hi-1 of (L^T v)[j]
    logic real column(MatNN L, integer j, VecN v, integer lo, integer hi) =
      hi <= lo ? 0.0 : column(L, j, v, lo, hi - 1) + L.at[hi - 1][j] * v.at[hi - 1];

    // The first n terms of (P v)[i], where P is L D L^T cut to k columns of L
    logic real ldl_row(Factors F, integer k, integer i, VecN v, integer n) =
      n <= 0 ? 0.0 : ldl_row(F, k, i, v, n - 1) + ldl(F, i, n - 1, k) * v.at[n - 1];

    predicate same_columns(Factors F, Factors G, integer k) =
      (\forall integer j; 0 <= j < k ==> F.D.at[j] == G.D.at[j]) &&
      (\forall integer i, j; 0 <= i < N && 0 <= j < k ==> F.L.at[i][j] == G.L.at[i][j]);

    predicate same_entries(VecN u, VecN v, integer lo, integer hi) =
      \forall integer i; lo <= i < hi ==> u.at[i] == v.at[i];
*/

/* One step of each sum. Z3 unfolds a recursive definition reliably only in an empty context.
   It is also slow to substitute into a product, so a step "by" a known factor does that for it.
   The factor is given by two bounds because Frama-C 25 mistypes an entry equated with 0. */

/*@ ghost
  // One more term of an entry of L D L^T.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 ==>
       ldl(F, i, j, k + 1) == ldl(F, i, j, k) + F.L.at[i][k] * F.D.at[k] * F.L.at[j][k];
  @/
  void ldl_step(Factors F, int i, int j, int k) {}

  // One more term of an entry of L D L^T, with its factors known.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 && a <= F.L.at[i][k] <= a && b <= F.L.at[j][k] <= b ==>
       ldl(F, i, j, k + 1) == ldl(F, i, j, k) + a * F.D.at[k] * b;
  @/
  void ldl_step_by(Factors F, int i, int j, int k, double a, double b) {}

  // One more term of a row of a square matrix times a vector.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 ==> row_nn(A, i, v, k + 1) == row_nn(A, i, v, k) + A.at[i][k] * v.at[k];
  @/
  void row_step(MatNN A, int i, VecN v, int k) {}

  // One more term of a row times a vector, with its factors known.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 && a <= A.at[i][k] <= a && x <= v.at[k] <= x ==>
       row_nn(A, i, v, k + 1) == row_nn(A, i, v, k) + a * x;
  @/
  void row_step_by(MatNN A, int i, VecN v, int k, double a, double x) {}

  // One more term of v.(A v), with the entry of v known.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= 0 && x <= v.at[k] <= x ==>
       quad(A, v, k + 1) == quad(A, v, k) + x * row_nn(A, k, v, N);
  @/
  void quad_step_by(MatNN A, VecN v, int k, double x) {}

  // One more term of an entry of L^T v.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: k >= lo ==>
       column(L, j, v, lo, k + 1) == column(L, j, v, lo, k) + L.at[k][j] * v.at[k];
  @/
  void column_step(MatNN L, int j, VecN v, int lo, int k) {}

  // One more term of an entry of (L D L^T) v, with the entry of v known.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures step: n >= 0 && x <= v.at[n] <= x ==>
       ldl_row(F, k, i, v, n + 1) == ldl_row(F, k, i, v, n) + ldl(F, i, n, k) * x;
  @/
  void ldl_row_step_by(Factors F, int k, int i, VecN v, int n, double x) {}
*/

/* A sum does not change when entries that it does not read do. */

/*@ ghost
  // An entry of L D L^T depends only on the columns that it sums.
  /@ requires range: 0 <= i < N && 0 <= j < N && 0 <= k <= N;
     requires same: same_columns(F, G, k);
     terminates ends: \true;
     assigns \nothing;
     ensures unchanged: ldl(F, i, j, k) == ldl(G, i, j, k);
  @/
  void ldl_unchanged(Factors F, Factors G, int i, int j, int k)
  {
    /@ loop invariant range: 0 <= t <= k;
       loop invariant unchanged: ldl(F, i, j, t) == ldl(G, i, j, t);
       loop assigns t;
       loop variant k - t;
    @/
    for (int t = 0; t != k; t++) {
      ldl_step(F, i, j, t);
      ldl_step(G, i, j, t);
    }
  }

  // Part of a row times a vector depends only on the entries that it sums.
  /@ requires range: 0 <= k <= N;
     requires same: same_entries(u, v, 0, k);
     terminates ends: \true;
     assigns \nothing;
     ensures unchanged: row_nn(A, i, u, k) == row_nn(A, i, v, k);
  @/
  void row_unchanged(MatNN A, int i, VecN u, VecN v, int k)
  {
    /@ loop invariant range: 0 <= t <= k;
       loop invariant unchanged: row_nn(A, i, u, t) == row_nn(A, i, v, t);
       loop assigns t;
       loop variant k - t;
    @/
    for (int t = 0; t != k; t++) {
      row_step(A, i, u, t);
      row_step(A, i, v, t);
    }
  }

  // Part of an entry of L^T v depends only on the entries that it sums.
  /@ requires range: 0 <= lo <= N;
     requires same: same_entries(u, v, lo, N);
     terminates ends: \true;
     assigns \nothing;
     ensures unchanged: column(L, j, u, lo, N) == column(L, j, v, lo, N);
  @/
  void column_unchanged(MatNN L, int j, VecN u, VecN v, int lo)
  {
    /@ loop invariant range: lo <= t <= N;
       loop invariant unchanged: column(L, j, u, lo, t) == column(L, j, v, lo, t);
       loop assigns t;
       loop variant N - t;
    @/
    for (int t = lo; t != N; t++) {
      column_step(L, j, u, lo, t);
      column_step(L, j, v, lo, t);
    }
  }
*/

/*@ ghost
  // L D L^T is symmetric.
  /@ requires range: 0 <= k <= N;
     terminates ends: \true;
     assigns \nothing;
     ensures symmetric: ldl(F, i, j, k) == ldl(F, j, i, k);
  @/
  void ldl_symmetric(Factors F, int i, int j, int k)
  {
    /@ loop invariant range: 0 <= t <= k;
       loop invariant symmetric: ldl(F, i, j, t) == ldl(F, j, i, t);
       loop assigns t;
       loop variant k - t;
    @/
    for (int t = 0; t != k; t++) {
      ldl_step(F, i, j, t);
      ldl_step(F, j, i, t);
    }
  }

  // With no column of L, (L D L^T) v is 0.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures zero: equal(ldl_row(F, 0, i, v, N), 0.0);
  @/
  void ldl_row_of_no_column(Factors F, int i, VecN v)
  {
    /@ loop invariant range: 0 <= n <= N;
       loop invariant zero: equal(ldl_row(F, 0, i, v, n), 0.0);
       loop assigns n;
       loop variant N - n;
    @/
    for (int n = 0; n != N; n++)
      ldl_row_step_by(F, 0, i, v, n, v.at[n]);
  }

  // The exchange of sums behind (L D L^T) v = L (D (L^T v)), one column at a time.
  /@ requires range: 0 <= k < N;
     requires column: z == column(F.L, k, v, 0, N);
     requires scaled: y == F.D.at[k] * z;
     terminates ends: \true;
     assigns \nothing;
     ensures added: ldl_row(F, k + 1, i, v, N) == ldl_row(F, k, i, v, N) + F.L.at[i][k] * y;
  @/
  void ldl_row_add_column(Factors F, int k, int i, VecN v, double z, double y)
  {
    /@ loop invariant range: 0 <= n <= N;
       loop invariant added: ldl_row(F, k + 1, i, v, n) ==
         ldl_row(F, k, i, v, n) + F.L.at[i][k] * F.D.at[k] * column(F.L, k, v, 0, n);
       loop assigns n;
       loop variant N - n;
    @/
    for (int n = 0; n != N; n++) {
      ldl_step(F, i, n, k);
      ldl_row_step_by(F, k, i, v, n, v.at[n]);
      ldl_row_step_by(F, k + 1, i, v, n, v.at[n]);
      column_step(F.L, k, v, 0, n);
    }
  }
*/

#endif
