/* The constants of the short-step method. */
#ifndef LEMMAS_CONSTANTS_H
#define LEMMAS_CONSTANTS_H

/* The iterates stay within BETA of the central path, and a step of t moves the
   path by GAMMA. One Newton step makes up for it when (BETA + GAMMA)^2 <= BETA. */
#define BETA 0.25
#define GAMMA 0.25

/* An integer whose square is at least M: one step of Heron's method, rounded up.
   Any positive guess is sound; a close one gives a better iteration count. */
enum {
  ROOT_GUESS = M <= 8 ? 2 : M <= 32 ? 4 : M <= 128 ? 8 : M <= 512 ? 16 : 32,
  ROOT_M = (ROOT_GUESS * ROOT_GUESS + M - 1) / (2 * ROOT_GUESS) + 1
};

/* Each iteration multiplies t by at least GROWTH. */
#define GROWTH (1.0 + GAMMA / (BETA + ROOT_M))

/* The cost of a centred point is within GAP / t of the optimum. */
#define GAP (M + BETA * ROOT_M)

#endif
