/* The polytope A x <= b, the derivatives of its barrier, and nearness to the central path.
   At x, with slacks s = b - A x and B = diag(1/s) A, the gradient is g = B^T 1 and the
   Hessian is H = B^T B. The barrier itself, a sum of logarithms, is never needed. */
#ifndef LEMMAS_BARRIER_H
#define LEMMAS_BARRIER_H

#include "gram.h"
#include "constants.h"

/*@ predicate feasible(MatMN A, VecM b, VecN z) =
      \forall integer i; 0 <= i < M ==> row_mn(A, i, z, N) <= b.at[i];

    predicate interior(MatMN A, VecM b, VecN x) =
      \forall integer i; 0 <= i < M ==> row_mn(A, i, x, N) < b.at[i];

    // s = b - A x
    predicate slacks(VecM s, MatMN A, VecM b, VecN x) =
      \forall integer i; 0 <= i < M ==> s.at[i] == b.at[i] - row_mn(A, i, x, N);

    // Row i of B is row i of A divided by f.
    predicate scaled_row(MatMN B, MatMN A, integer i, real f) =
      \forall integer j; 0 <= j < N ==> B.at[i][j] * f == A.at[i][j];

    // B = diag(1/s) A
    predicate scaled(MatMN B, MatMN A, VecM s) =
      \forall integer i; 0 <= i < M ==> scaled_row(B, A, i, s.at[i]);

    // The first k terms of (B^T 1)[j]
    logic real col_sum(MatMN B, integer j, integer k) =
      k <= 0 ? 0.0 : col_sum(B, j, k - 1) + B.at[k - 1][j];

    predicate gradient(VecN g, MatMN B) =
      \forall integer j; 0 <= j < N ==> g.at[j] == col_sum(B, j, M);

    // y[i] s[i] = 1 - e[i]: on the central path e = 0.
    predicate complementary(MatMN A, VecM b, VecN x, VecM e, VecM y) =
      \forall integer i; 0 <= i < M ==> y.at[i] * (b.at[i] - row_mn(A, i, x, N)) == 1.0 - e.at[i];

    // x is within BETA of the point t of the central path. The witnesses are the error e
    // and the dual point y / t.
    predicate centred(MatMN A, VecM b, VecN c, VecN x, real t, VecM e, VecM y) =
      within(e, BETA) && complementary(A, b, x, e, y) && comaps(A, y, -t, c);

    // B^T e = t c + g: the same equations, with y eliminated.
    predicate path_error(MatMN B, VecN g, VecN c, real t, VecM e) =
      \forall integer j; 0 <= j < N ==> col_mn(B, j, e, M) == t * c.at[j] + g.at[j];
*/

/*@ ghost
  // The products y[i] s[i] as a vector, which keeps them out of the invariants.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures products: \forall integer i; 0 <= i < M ==>
       \result.at[i] == y.at[i] * (b.at[i] - row_mn(A, i, x, N));
  @/
  VecM times_slacks(VecM y, MatMN A, VecM b, VecN x)
  {
    VecM p;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==>
         p.at[i] == y.at[i] * (b.at[i] - row_mn(A, i, x, N));
       loop assigns k, p;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      p.at[k] = y.at[k] * (b.at[k] - row_value(A, k, x));
    return p;
  }

  // Scaling a row of A scales that entry of A v.
  /@ requires scaled: scaled_row(B, A, i, f);
     requires index: 0 <= i < M;
     terminates ends: \true;
     assigns \nothing;
     ensures row: \forall VecN v; row_mn(A, i, v, N) == f * row_mn(B, i, v, N);
  @/
  void scale_row(MatMN B, MatMN A, int i, double f)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant partial: \forall VecN v; row_mn(A, i, v, k) == f * row_mn(B, i, v, k);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++) {
      entry_product_equal(k, A.at[i][k], f * B.at[i][k]);
      unfold_row_mn(f, B, i, k);
    }
  }

  // A multiple of a zero entry of B v is 0.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures zero: \forall VecN v; row_mn(B, i, v, n) == 0.0 ==> equal(f * row_mn(B, i, v, n), 0.0);
  @/
  void row_product_zero(double f, MatMN B, int i, int n) {}

  // Scaling its rows keeps a matrix of full column rank.
  /@ requires scaled: scaled(B, A, s);
     terminates ends: \true;
     assigns \nothing;
     ensures injective: injective(A) ==> injective(B);
  @/
  void scale_injective(MatMN B, MatMN A, VecM s)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall VecN v, integer i;
         0 <= i < k && row_mn(A, i, v, N) != 0.0 ==> row_mn(B, i, v, N) != 0.0;
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      scale_row(B, A, k, s.at[k]);
      row_product_zero(s.at[k], B, k, N);
    }
  }

  // A^T y = B^T (diag(s) y), in one column.
  /@ requires scaled: scaled(B, A, s);
     requires product: product(p, y, s);
     requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures column: col_mn(A, j, y, M) == col_mn(B, j, p, M);
  @/
  void scale_column(MatMN B, MatMN A, VecM s, VecM y, VecM p, int j)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: col_mn(A, j, y, k) == col_mn(B, j, p, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      move_factor(A.at[k][j], B.at[k][j], s.at[k], y.at[k], p.at[k]);
  }

  // A^T y = B^T (diag(s) y).
  /@ requires scaled: scaled(B, A, s);
     requires product: product(p, y, s);
     terminates ends: \true;
     assigns \nothing;
     ensures columns: \forall integer j; 0 <= j < N ==> col_mn(A, j, y, M) == col_mn(B, j, p, M);
  @/
  void scale_transpose(MatMN B, MatMN A, VecM s, VecM y, VecM p)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant done: \forall integer j; BELOW(j, k) ==>
         col_mn(A, j, y, M) == col_mn(B, j, p, M);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      scale_column(B, A, s, y, p, k);
  }

  // If B^T (diag(s) y) = r then A^T y = r.
  /@ requires scaled: scaled(B, A, s);
     requires product: product(p, y, s);
     requires comaps: comaps(B, p, 1.0, r);
     terminates ends: \true;
     assigns \nothing;
     ensures comaps: comaps(A, y, 1.0, r);
  @/
  void scale_dual(MatMN B, MatMN A, VecM s, VecM y, VecM p, VecN r)
  {
    scale_transpose(B, A, s, y, p);
  }

  // The gradient of the barrier is B^T 1.
  /@ requires gradient: gradient(g, B);
     requires ones: constant(ones, 1.0);
     terminates ends: \true;
     assigns \nothing;
     ensures columns: \forall integer j; 0 <= j < N ==> col_mn(B, j, ones, M) == g.at[j];
  @/
  void gradient_as_product(VecN g, MatMN B, VecM ones)
  {
    /@ loop invariant range: 0 <= l <= N;
       loop invariant done: \forall integer j; 0 <= j < l ==> col_mn(B, j, ones, M) == g.at[j];
       loop assigns l;
       loop variant N - l;
    @/
    for (int l = 0; l != N; l++)
      /@ loop invariant range: 0 <= k <= M;
         loop invariant partial: col_mn(B, l, ones, k) == col_sum(B, l, k);
         loop assigns k;
         loop variant M - k;
      @/
      for (int k = 0; k != M; k++)
        product_equal(B.at[k][l], ones.at[k], 1.0);
  }

  // B^T (1 + a q) = g + a B^T q.
  /@ requires gradient: gradient(g, B);
     requires shifted: constant(ones, 1.0) && combination(p, ones, a, q);
     terminates ends: \true;
     assigns \nothing;
     ensures columns: \forall integer j; 0 <= j < N ==>
       col_mn(B, j, p, M) == g.at[j] + a * col_mn(B, j, q, M);
  @/
  void shifted_gradient(MatMN B, VecN g, VecM p, VecM ones, double a, VecM q)
  {
    gradient_as_product(g, B, ones);
    transpose_linear(B, p, ones, a, q);
  }

  // At a centred point, B^T e = t c + g.
  /@ requires model: slacks(s, A, b, x) && scaled(B, A, s) && gradient(g, B);
     requires centred: centred(A, b, c, x, t, e, y);
     terminates ends: \true;
     assigns \nothing;
     ensures error: path_error(B, g, c, t, e) && within(e, BETA);
  @/
  void eliminate_dual(MatMN A, VecM b, VecN c, VecN x, double t, VecM e, VecM y,
                      VecM s, MatMN B, VecN g)
  {
    VecM ones = fill(1.0), p = multiply(y, s);
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> p.at[i] == 1.0 - e.at[i];
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      product_equal(y.at[k], s.at[k], b.at[k] - row_value(A, k, x));
    shifted_gradient(B, g, p, ones, -1.0, e);
    scale_transpose(B, A, s, y, p);
  }

  // Three witnesses make a point centred; here no other hypothesis distracts the prover.
  /@ requires witnesses: within(e, BETA) && complementary(A, b, x, e, y) && comaps(A, y, -t, c);
     terminates ends: \true;
     assigns \nothing;
     ensures centred: centred(A, b, c, x, t, e, y);
  @/
  void fold_centred(MatMN A, VecM b, VecN c, VecN x, double t, VecM e, VecM y) {}

  // Decides whether y[i] s[i] = 1 - e[i] in every row.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures decided: \result != 0 <==> complementary(A, b, x, e, y);
  @/
  int is_complementary(MatMN A, VecM b, VecN x, VecM e, VecM y)
  {
    VecM p = times_slacks(y, A, b, x);
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> p.at[i] == 1.0 - e.at[i];
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      if (p.at[k] != 1.0 - e.at[k]) return 0;
    return 1;
  }

  // Decides whether A^T y = a r.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures decided: \result != 0 <==> comaps(A, y, a, r);
  @/
  int is_comap(MatMN A, VecM y, double a, VecN r)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant done: \forall integer j; 0 <= j < k ==> col_mn(A, j, y, M) == a * r.at[j];
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      if (column_value(A, k, y) != a * r.at[k]) return 0;
    return 1;
  }

  // Decides whether e and y witness that x is centred.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures decided: \result != 0 <==> centred(A, b, c, x, t, e, y);
  @/
  int is_centred(MatMN A, VecM b, VecN c, VecN x, double t, VecM e, VecM y)
  {
    return inner(e, e) <= BETA * BETA && is_complementary(A, b, x, e, y) && is_comap(A, y, -t, c);
  }
*/

#endif
