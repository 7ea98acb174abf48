/* Inner products and squared Euclidean norms of arrays of doubles. */
#ifndef LEMMATREE_VECTORS_H
#define LEMMATREE_VECTORS_H

/*@
  predicate readable{L}(double *u, integer n) = \valid_read(u + (0 .. n - 1));

  // The first k terms of u.v
  logic real vec_dot{L}(double *u, double *v, integer k) =
    k <= 0 ? 0.0 : vec_dot(u, v, k - 1) + u[k - 1] * v[k - 1];

  // An inner product with one more term.
  check lemma vec_dot_next{L}: \forall double *u, *v, integer k;
    0 <= k ==> vec_dot(u, v, k + 1) == vec_dot(u, v, k) + u[k] * v[k];
*/

/*@ ghost
  // An inner product with one more term, at given vectors.
  /@ requires index: k >= 0;
     terminates \true;
     assigns \nothing;
     ensures step: vec_dot(u, v, k + 1) == vec_dot(u, v, k) + u[k] * v[k];
  @/
  void vec_dot_step(double *u, double *v, int k) {}

  // The square of an entry is nonnegative, and positive if the entry is not zero.
  /@ terminates \true;
     assigns \nothing;
     ensures nonnegative: a * a >= 0.0;
     ensures positive: a < 0.0 || a > 0.0 ==> a * a > 0.0;
  @/
  void entry_square(double a) {}

  // The product of nonnegative entries is nonnegative.
  /@ requires entries: a >= 0.0 && b >= 0.0;
     terminates \true;
     assigns \nothing;
     ensures nonnegative: a * b >= 0.0;
  @/
  void entry_nonnegative(double a, double b) {}

  // A nonnegative weight keeps the order of two entries.
  /@ requires entries: y >= 0.0 && a <= b;
     terminates \true;
     assigns \nothing;
     ensures ordered: y * a <= y * b;
  @/
  void entry_monotone(double y, double a, double b) {}

  // A weight distributes over a sum of two entries.
  /@ requires sum: w == a + b;
     terminates \true;
     assigns \nothing;
     ensures sum: y * w == y * a + y * b;
  @/
  void entry_additive(double y, double w, double a, double b) {}

  // The product of two entries is at most the mean of their squares.
  /@ terminates \true;
     assigns \nothing;
     ensures bounded: 2.0 * (a * b) <= a * a + b * b;
  @/
  void entry_am_gm(double a, double b) {}

  // The square of a sum of two entries.
  /@ requires sum: w == a + b;
     terminates \true;
     assigns \nothing;
     ensures expanded: w * w == a * a + 2.0 * (a * b) + b * b;
  @/
  void entry_of_sum(double w, double a, double b) {}

  // The inner product is symmetric.
  /@ requires length: n >= 0;
     terminates \true;
     assigns \nothing;
     ensures symmetric: vec_dot(u, v, n) == vec_dot(v, u, n);
  @/
  void vec_dot_symmetric(double *u, double *v, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant symmetric: vec_dot(u, v, k) == vec_dot(v, u, k);
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++) {}
  }

  // A squared norm is nonnegative.
  /@ requires length: n >= 0;
     requires readable: readable(u, n);
     terminates \true;
     assigns \nothing;
     ensures nonnegative: vec_dot(u, u, n) >= 0.0;
  @/
  void vec_norm_nonnegative(double *u, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant nonnegative: vec_dot(u, u, k) >= 0.0;
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++)
      entry_square(u[k]);
  }

  // The inner product of nonnegative vectors is nonnegative.
  /@ requires length: n >= 0;
     requires entries: \forall integer i; 0 <= i < n ==> u[i] >= 0.0 && v[i] >= 0.0;
     requires readable: readable(u, n) && readable(v, n);
     terminates \true;
     assigns \nothing;
     ensures nonnegative: vec_dot(u, v, n) >= 0.0;
  @/
  void vec_dot_nonnegative(double *u, double *v, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant nonnegative: vec_dot(u, v, k) >= 0.0;
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++) {
      vec_dot_step(u, v, k);
      entry_nonnegative(u[k], v[k]);
    }
  }

  // Nonnegative weights keep inequalities, which is the heart of weak duality.
  /@ requires length: n >= 0;
     requires entries: \forall integer i; 0 <= i < n ==> y[i] >= 0.0 && u[i] <= v[i];
     requires readable: readable(u, n) && readable(v, n) && readable(y, n);
     terminates \true;
     assigns \nothing;
     ensures ordered: vec_dot(y, u, n) <= vec_dot(y, v, n);
  @/
  void vec_dot_monotone(double *y, double *u, double *v, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant ordered: vec_dot(y, u, k) <= vec_dot(y, v, k);
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++)
      entry_monotone(y[k], u[k], v[k]);
  }

  // The inner product distributes over a sum of vectors.
  /@ requires length: n >= 0;
     requires sum: \forall integer i; 0 <= i < n ==> w[i] == u[i] + v[i];
     requires readable: readable(u, n) && readable(v, n) && readable(w, n) && readable(y, n);
     terminates \true;
     assigns \nothing;
     ensures sum: vec_dot(y, w, n) == vec_dot(y, u, n) + vec_dot(y, v, n);
  @/
  void vec_dot_additive(double *y, double *w, double *u, double *v, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant sum: vec_dot(y, w, k) == vec_dot(y, u, k) + vec_dot(y, v, k);
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++)
      entry_additive(y[k], w[k], u[k], v[k]);
  }

  // An inner product is at most the mean of the squared norms.
  /@ requires length: n >= 0;
     requires readable: readable(u, n) && readable(v, n);
     terminates \true;
     assigns \nothing;
     ensures bounded: 2.0 * vec_dot(u, v, n) <= vec_dot(u, u, n) + vec_dot(v, v, n);
  @/
  void vec_dot_am_gm(double *u, double *v, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant bounded: 2.0 * vec_dot(u, v, k) <= vec_dot(u, u, k) + vec_dot(v, v, k);
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++)
      entry_am_gm(u[k], v[k]);
  }

  // The squared norm of a sum expands as a square does.
  /@ requires length: n >= 0;
     requires sum: \forall integer i; 0 <= i < n ==> w[i] == u[i] + v[i];
     requires readable: readable(u, n) && readable(v, n) && readable(w, n);
     terminates \true;
     assigns \nothing;
     ensures expanded:
       vec_dot(w, w, n) == vec_dot(u, u, n) + 2.0 * vec_dot(u, v, n) + vec_dot(v, v, n);
  @/
  void vec_norm_of_sum(double *w, double *u, double *v, int n)
  {
    /@ loop invariant range: 0 <= k <= n;
       loop invariant expanded:
         vec_dot(w, w, k) == vec_dot(u, u, k) + 2.0 * vec_dot(u, v, k) + vec_dot(v, v, k);
       loop assigns k;
       loop variant n - k;
    @/
    for (int k = 0; k != n; k++)
      entry_of_sum(w[k], u[k], v[k]);
  }

  // The squared norm of a sum is at most twice the sum of the squared norms.
  /@ requires length: n >= 0;
     requires sum: \forall integer i; 0 <= i < n ==> w[i] == u[i] + v[i];
     requires readable: readable(u, n) && readable(v, n) && readable(w, n);
     terminates \true;
     assigns \nothing;
     ensures bounded: vec_dot(w, w, n) <= 2.0 * (vec_dot(u, u, n) + vec_dot(v, v, n));
  @/
  void vec_norm_of_sum_bounded(double *w, double *u, double *v, int n)
  {
    vec_norm_of_sum(w, u, v, n);
    vec_dot_am_gm(u, v, n);
  }
*/

#endif
