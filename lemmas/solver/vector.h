/* The inner product of R^M, up to the Cauchy-Schwarz and triangle inequalities.
   An induction is a ghost loop. It stops at k != M rather than k < M, because WP then
   replaces k by M after the loop, inside products too, where Z3 would struggle to.
   A lemma's arguments are C values, so the sums and vectors it speaks of are computed. */
#ifndef LEMMAS_VECTOR_H
#define LEMMAS_VECTOR_H

#include "scalar.h"

/*@ // The first k terms of p.q
    logic real dot_m(VecM p, VecM q, integer k) =
      k <= 0 ? 0.0 : dot_m(p, q, k - 1) + p.at[k - 1] * q.at[k - 1];

    // |p| <= r
    predicate within(VecM p, real r) = dot_m(p, p, M) <= r * r;

    // r = p + a q
    predicate combination(VecM r, VecM p, real a, VecM q) =
      \forall integer i; 0 <= i < M ==> r.at[i] == p.at[i] + a * q.at[i];

    // p = diag(s) y
    predicate product(VecM p, VecM y, VecM s) =
      \forall integer i; 0 <= i < M ==> y.at[i] * s.at[i] == p.at[i];

    predicate positive(VecM s) = \forall integer i; 0 <= i < M ==> s.at[i] > 0.0;

    // Every entry of p is a.
    predicate constant(VecM p, real a) = \forall integer i; 0 <= i < M ==> p.at[i] == a;
*/

/*@ ghost
  // The inner product of two vectors of R^M.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures value: \result == dot_m(p, q, M);
  @/
  double inner(VecM p, VecM q)
  {
    double sum = 0.0;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: sum == dot_m(p, q, k);
       loop assigns k, sum;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      sum += p.at[k] * q.at[k];
    return sum;
  }

  // The inner product of two vectors of R^N.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures value: \result == dot_n(u, v, N);
  @/
  double inner_n(VecN u, VecN v)
  {
    double sum = 0.0;
    /@ loop invariant range: 0 <= k <= N;
       loop invariant partial: sum == dot_n(u, v, k);
       loop assigns k, sum;
       loop variant N - k;
    @/
    for (int k = 0; k != N; k++)
      sum += u.at[k] * v.at[k];
    return sum;
  }

  // The vector p + a q.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures combination: combination(\result, p, a, q);
  @/
  VecM combine(VecM p, double a, VecM q)
  {
    VecM r;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> r.at[i] == p.at[i] + a * q.at[i];
       loop assigns k, r;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      r.at[k] = p.at[k] + a * q.at[k];
    return r;
  }

  // The vector whose entries are all a.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures constant: constant(\result, a);
  @/
  VecM fill(double a)
  {
    VecM r;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> r.at[i] == a;
       loop assigns k, r;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      r.at[k] = a;
    return r;
  }

  // The product of two vectors, entry by entry.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures product: product(\result, y, s);
  @/
  VecM multiply(VecM y, VecM s)
  {
    VecM p;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> y.at[i] * s.at[i] == p.at[i];
       loop assigns k, p;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      p.at[k] = y.at[k] * s.at[k];
    return p;
  }

  // The quotient of two vectors, entry by entry.
  /@ requires positive: positive(s);
     terminates ends: \true;
     assigns \nothing;
     ensures product: product(p, \result, s);
  @/
  VecM divide(VecM p, VecM s)
  {
    VecM y;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant done: \forall integer i; 0 <= i < k ==> y.at[i] * s.at[i] == p.at[i];
       loop assigns k, y;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      y.at[k] = ghost_quotient(p.at[k], s.at[k]);
    return y;
  }

  // The vector of ones has squared norm M.
  /@ requires ones: constant(p, 1.0);
     terminates ends: \true;
     assigns \nothing;
     ensures norm: dot_m(p, p, M) == M;
  @/
  void norm_of_ones(VecM p)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: dot_m(p, p, k) == k;
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {}
  }

  // A squared norm is not negative.
  /@ terminates ends: \true;
     assigns \nothing;
     ensures nonnegative: dot_m(p, p, M) >= 0.0;
  @/
  void norm_nonnegative(VecM p)
  {
    /@ loop invariant range: 0 <= k <= M;
       loop invariant partial: dot_m(p, p, k) >= 0.0;
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++)
      square_sign(p.at[k]);
  }

  // No entry of a vector exceeds its norm.
  /@ requires index: 0 <= i < M;
     requires radius: r >= 0.0;
     requires within: within(p, r);
     terminates ends: \true;
     assigns \nothing;
     ensures bounded: -r <= p.at[i] <= r;
  @/
  void entry_bound(VecM p, double r, int i)
  {
    /@ loop invariant range: 0 <= k <= i;
       loop invariant nonnegative: dot_m(p, p, k) >= 0.0;
       loop assigns k;
       loop variant i - k;
    @/
    for (int k = 0; k != i; k++)
      square_sign(p.at[k]);
    /@ loop invariant rest: i < k <= M;
       loop invariant dominates: p.at[i] * p.at[i] <= dot_m(p, p, k);
       loop assigns k;
       loop variant M - k;
    @/
    for (int k = i + 1; k != M; k++)
      square_sign(p.at[k]);
    root_bound(p.at[i], r);
  }

  // |p + a q|^2 = |p|^2 + 2 a p.q + a^2 |q|^2.
  /@ requires combination: combination(r, p, a, q);
     terminates ends: \true;
     assigns \nothing;
     ensures expanded: expands(dot_m(r, r, M), dot_m(p, p, M), a, dot_m(p, q, M), dot_m(q, q, M));
  @/
  void expand_norm(VecM r, VecM p, double a, VecM q)
  {
    double rr = 0.0, pp = 0.0, pq = 0.0, qq = 0.0;
    /@ loop invariant range: 0 <= k <= M;
       loop invariant rr: rr == dot_m(r, r, k);
       loop invariant pp: pp == dot_m(p, p, k);
       loop invariant pq: pq == dot_m(p, q, k);
       loop invariant qq: qq == dot_m(q, q, k);
       loop invariant expanded: expands(rr, pp, a, pq, qq);
       loop assigns k, rr, pp, pq, qq;
       loop variant M - k;
    @/
    for (int k = 0; k != M; k++) {
      expands_step(rr, pp, a, pq, qq, r.at[k], p.at[k], q.at[k]);
      rr += r.at[k] * r.at[k];
      pp += p.at[k] * p.at[k];
      pq += p.at[k] * q.at[k];
      qq += q.at[k] * q.at[k];
    }
  }

  // The Cauchy-Schwarz inequality, from |p + (a / b) q|^2 >= 0 and |p - (a / b) q|^2 >= 0.
  /@ requires radii: a > 0.0 && b > 0.0;
     requires within: within(p, a) && within(q, b);
     terminates ends: \true;
     assigns \nothing;
     ensures bounded: -(a * b) <= dot_m(p, q, M) <= a * b;
  @/
  void cauchy_schwarz(VecM p, double a, VecM q, double b)
  {
    double ratio = ghost_quotient(a, b);
    VecM plus = combine(p, ratio, q), minus = combine(p, -ratio, q);
    expand_norm(plus, p, ratio, q);
    expand_norm(minus, p, -ratio, q);
    norm_nonnegative(plus);
    norm_nonnegative(minus);
    cross_term_bound(inner(plus, plus), inner(minus, minus),
                     inner(p, p), inner(p, q), inner(q, q), a, b, ratio);
  }

  // The triangle inequality: |p + h q| <= |p| + |h| |q|.
  /@ requires combination: combination(r, p, h, q);
     requires positive: a > 0.0 && b > 0.0;
     requires within: within(p, a) && within(q, b);
     requires radius: radius == a + (h < 0.0 ? -h : h) * b;
     terminates ends: \true;
     assigns \nothing;
     ensures within: within(r, radius);
  @/
  void triangle(VecM r, double radius, VecM p, double a, double h, VecM q, double b)
  {
    cauchy_schwarz(p, a, q, b);
    expand_norm(r, p, h, q);
    sum_bound(inner(r, r), inner(p, p), inner(p, q), inner(q, q),
              radius, a, h, h < 0.0 ? -h : h, b);
  }
*/

#endif
