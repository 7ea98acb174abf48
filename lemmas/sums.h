/* Sums over a range of an array. An induction is a ghost loop with a variant. */
#ifndef LEMMATREE_SUMS_H
#define LEMMATREE_SUMS_H

/*@
  // a[lo] + ... + a[k - 1]
  logic integer int_sum{L}(int *a, integer lo, integer k) =
    k <= lo ? 0 : int_sum(a, lo, k - 1) + a[k - 1];

  // A sum of no integers is zero.
  check lemma int_sum_empty{L}:
    \forall int *a, integer lo, k; k <= lo ==> int_sum(a, lo, k) == 0;

  // A sum of integers with one more term.
  check lemma int_sum_next{L}: \forall int *a, integer lo, k;
    lo <= k ==> int_sum(a, lo, k + 1) == int_sum(a, lo, k) + a[k];

  // a[lo] + ... + a[k - 1]
  logic real real_sum{L}(double *a, integer lo, integer k) =
    k <= lo ? 0.0 : real_sum(a, lo, k - 1) + a[k - 1];

  // A sum of no reals is zero.
  check lemma real_sum_empty{L}:
    \forall double *a, integer lo, k; k <= lo ==> real_sum(a, lo, k) == 0.0;

  // A sum of reals with one more term.
  check lemma real_sum_next{L}: \forall double *a, integer lo, k;
    lo <= k ==> real_sum(a, lo, k + 1) == real_sum(a, lo, k) + a[k];
*/

/*@ ghost
  // A sum of integers splits at any point of its range.
  /@ requires ordered: lo <= mid <= hi;
     terminates \true;
     assigns \nothing;
     ensures split: int_sum(a, lo, hi) == int_sum(a, lo, mid) + int_sum(a, mid, hi);
  @/
  void int_sum_split(int *a, int lo, int mid, int hi)
  {
    /@ loop invariant range: mid <= k <= hi;
       loop invariant split: int_sum(a, lo, k) == int_sum(a, lo, mid) + int_sum(a, mid, k);
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = mid; k != hi; k++) {}
  }

  // A sum of nonnegative integers is nonnegative.
  /@ requires ordered: lo <= hi;
     requires terms: \forall integer i; lo <= i < hi ==> a[i] >= 0;
     terminates \true;
     assigns \nothing;
     ensures nonnegative: int_sum(a, lo, hi) >= 0;
  @/
  void int_sum_nonnegative(int *a, int lo, int hi)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant nonnegative: int_sum(a, lo, k) >= 0;
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++) {}
  }

  // Sums of integers compare as their terms do.
  /@ requires ordered: lo <= hi;
     requires terms: \forall integer i; lo <= i < hi ==> a[i] <= b[i];
     terminates \true;
     assigns \nothing;
     ensures ordered: int_sum(a, lo, hi) <= int_sum(b, lo, hi);
  @/
  void int_sum_monotone(int *a, int *b, int lo, int hi)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant ordered: int_sum(a, lo, k) <= int_sum(b, lo, k);
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++) {}
  }

  // A sum of integers is at most its length times a bound on its terms.
  /@ requires ordered: lo <= hi;
     requires terms: \forall integer i; lo <= i < hi ==> a[i] <= most;
     terminates \true;
     assigns \nothing;
     ensures bounded: int_sum(a, lo, hi) <= (hi - lo) * most;
  @/
  void int_sum_bounded(int *a, int lo, int hi, int most)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant bounded: int_sum(a, lo, k) <= (k - lo) * most;
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++) {}
  }

  // A sum of reals splits at any point of its range.
  /@ requires ordered: lo <= mid <= hi;
     terminates \true;
     assigns \nothing;
     ensures split: real_sum(a, lo, hi) == real_sum(a, lo, mid) + real_sum(a, mid, hi);
  @/
  void real_sum_split(double *a, int lo, int mid, int hi)
  {
    /@ loop invariant range: mid <= k <= hi;
       loop invariant split: real_sum(a, lo, k) == real_sum(a, lo, mid) + real_sum(a, mid, k);
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = mid; k != hi; k++) {}
  }

  // A sum of nonnegative reals is nonnegative.
  /@ requires ordered: lo <= hi;
     requires terms: \forall integer i; lo <= i < hi ==> a[i] >= 0.0;
     terminates \true;
     assigns \nothing;
     ensures nonnegative: real_sum(a, lo, hi) >= 0.0;
  @/
  void real_sum_nonnegative(double *a, int lo, int hi)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant nonnegative: real_sum(a, lo, k) >= 0.0;
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++) {}
  }

  // Sums of reals compare as their terms do.
  /@ requires ordered: lo <= hi;
     requires terms: \forall integer i; lo <= i < hi ==> a[i] <= b[i];
     terminates \true;
     assigns \nothing;
     ensures ordered: real_sum(a, lo, hi) <= real_sum(b, lo, hi);
  @/
  void real_sum_monotone(double *a, double *b, int lo, int hi)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant ordered: real_sum(a, lo, k) <= real_sum(b, lo, k);
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++) {}
  }

  // A sum of reals is at most its length times a bound on its terms.
  /@ requires ordered: lo <= hi;
     requires terms: \forall integer i; lo <= i < hi ==> a[i] <= most;
     terminates \true;
     assigns \nothing;
     ensures bounded: real_sum(a, lo, hi) <= (hi - lo) * most;
  @/
  void real_sum_bounded(double *a, int lo, int hi, double most)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant bounded: real_sum(a, lo, k) <= (k - lo) * most;
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++) {}
  }

  // A sum of nonnegative reals is at least each of its terms.
  /@ requires index: lo <= j < hi;
     requires terms: \forall integer i; lo <= i < hi ==> a[i] >= 0.0;
     terminates \true;
     assigns \nothing;
     ensures dominates: a[j] <= real_sum(a, lo, hi);
  @/
  void real_sum_dominates(double *a, int lo, int hi, int j)
  {
    /@ loop invariant range: lo <= k <= hi;
       loop invariant nonnegative: real_sum(a, lo, k) >= 0.0;
       loop invariant dominates: j < k ==> a[j] <= real_sum(a, lo, k);
       loop assigns k;
       loop variant hi - k;
    @/
    for (int k = lo; k != hi; k++) {}
  }
*/

#endif
