/* The Hessian can be factored exactly when A has full column rank, whatever the slacks. */
#ifndef LEMMAS_RANK_H
#define LEMMAS_RANK_H

#include "barrier.h"
#include "ldl_pivots.h"

/*@ ghost
  // The vector H v.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures image: solves(H, v, \result);
  @/
  VecN square_image(MatNN H, VecN v)
  {
    VecN r;
    /@ loop invariant range: 0 <= k <= N;
       loop invariant done: \forall integer i; 0 <= i < k ==> row_nn(H, i, v, N) == r.at[i];
       loop assigns k, r;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      r.at[k] = row_sum(H, k, v, N);
    return r;
  }

  // If H v = r then v.(H v) = r.v.
  /@ requires image: solves(H, v, r);
     terminates ends: \true;
     assigns \nothing;
     ensures same: quad(H, v, N) == dot_n(r, v, N);
  @/
  void quad_is_dot(MatNN H, VecN v, VecN r)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant partial: quad(H, v, k) == dot_n(r, v, k);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      product_equal(v.at[k], row_sum(H, k, v, N), r.at[k]);
  }

  // A vector other than 0 has a positive norm.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures positive: \forall integer i; 0 <= i < M && !equal(u.at[i], 0.0) ==> dot_m(u, u, M) > 0.0;
  @/
  void norm_positive(VecM u)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant nonnegative: dot_m(u, u, k) >= 0.0;
       loop invariant positive: \forall integer i;
         0 <= i < k && !equal(u.at[i], 0.0) ==> dot_m(u, u, k) > 0.0;
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      square_sign(u.at[k]);
  }

  // If B has full column rank then B^T B is positive definite.
  /@ requires gram: gram(H, B);
     terminates ends: \true;
     assigns \nothing;
     ensures definite: injective(B) && nonzero_n(v) ==> quad(H, v, N) > 0.0;
  @/
  void gram_definite(MatNN H, MatMN B, VecN v)
  {
    VecN r = square_image(H, v);
    norm_positive(least_norm(H, B, v, r));
    quad_is_dot(H, v, r);
  }

  // If A v = 0 then y.(A v) = 0.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures zero: \forall VecN v; detects(A, v, M) || bilinear(A, y, v, M, N) == 0.0;
  @/
  void bilinear_on_kernel(MatMN A, VecM y)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: \forall VecN v; detects(A, v, M) || bilinear(A, y, v, k, N) == 0.0;
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      row_product_zero(y.at[k], A, k, N);
  }

  // If the Hessian is factored and A v = 0, then entry j of v is 0.
  /@ requires model: positive(s) && scaled(B, A, s) && gram(H, B) && factored(F, H);
     requires index: 0 <= j < N;
     terminates ends: \true;
     assigns \nothing;
     ensures detected: \forall VecN v; detects(A, v, M) || equal(v.at[j], 0.0);
  @/
  void entry_is_detected(MatMN A, VecM s, MatMN B, MatNN H, Factors F, int j)
  {
    VecN r = unit(j);
    VecM u = least_norm(H, B, solution(F, H, r), r);
    VecM y = divide(u, s);
    scale_dual(B, A, s, y, u, r);
    swap_sums(A, y, 1.0, r);
    unit_dot(r, j);
    bilinear_on_kernel(A, y);
  }

  // If one Hessian can be factored then A has full column rank.
  /@ requires model: positive(s) && scaled(B, A, s) && gram(H, B) && factored(F, H);
     terminates ends: \true;
     assigns \nothing;
     ensures full_rank: injective(A);
  @/
  void factored_has_full_rank(MatMN A, VecM s, MatMN B, MatNN H, Factors F)
  {
    /@ loop invariant range: 0 <= k <= N;
       loop invariant detected: \forall VecN v; detects(A, v, M) || zero_entries(v, 0, k);
       loop assigns k;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      entry_is_detected(A, s, B, H, F, k);
  }
*/

#endif
