/* Vectors and matrices of the problem's size, as values, and the sums over them. */
#ifndef LEMMAS_SPACE_H
#define LEMMAS_SPACE_H

/* N variables and M constraints are macros, defined by the solver or by -DN=2 -DM=5. */
typedef struct { double at[N]; } VecN;
typedef struct { double at[M]; } VecM;
typedef struct { double at[N][N]; } MatNN;
typedef struct { double at[M][N]; } MatMN;

/* 0 <= i < k, for an invariant with a product in it. Written so, it has Z3 try the case i == k
   before its nonlinear arithmetic, where it may get lost. */
#define BELOW(i, k) (0 <= (i) <= (k) && (i) != (k))

/*@ // The first k terms of u.v
    logic real dot_n(VecN u, VecN v, integer k) =
      k <= 0 ? 0.0 : dot_n(u, v, k - 1) + u.at[k - 1] * v.at[k - 1];

    // The first k terms of (H v)[i]
    logic real row_nn(MatNN H, integer i, VecN v, integer k) =
      k <= 0 ? 0.0 : row_nn(H, i, v, k - 1) + H.at[i][k - 1] * v.at[k - 1];

    // The first k terms of v.(H v)
    logic real quad(MatNN H, VecN v, integer k) =
      k <= 0 ? 0.0 : quad(H, v, k - 1) + v.at[k - 1] * row_nn(H, k - 1, v, N);

    predicate nonzero_n(VecN v) = \exists integer i; 0 <= i < N && (v.at[i] < 0.0 || v.at[i] > 0.0);

    // Inside a predicate, an equation is safe from WP's simplifier, which would otherwise
    // substitute it away or, when a side is 0, mistype it.
    predicate equal(real p, real q) = p == q;

    predicate zero_entries(VecN v, integer lo, integer hi) =
      \forall integer i; lo <= i < hi ==> equal(v.at[i], 0.0);

    predicate symmetric(MatNN H) =
      \forall integer i, j; 0 <= i < N && 0 <= j < N ==> H.at[i][j] == H.at[j][i];

    predicate solves(MatNN H, VecN v, VecN r) =
      \forall integer i; 0 <= i < N ==> row_nn(H, i, v, N) == r.at[i];
*/

#endif
