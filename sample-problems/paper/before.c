/* The first postcondition of update_t, from section 5 of "Experiments in Verification of Linear
   Model Predictive Control" by Davy, Feron, Garoche and Henrion. The lemma is true, but too large
   a step for the prover. after.c is this file with the paper's refinement. */
#include "norm.h"

/*@ lemma update_t_ensures1: \forall Point X, real t, next;
      acc(X, t, BETA) ==>
      t <= next && (next - t) * norm(c, X) == GAMMA ==>
      acc(X, next, BETA + GAMMA);
*/

double t;

/*@ requires centred: acc(iterate, t, BETA);
    requires step: dt >= 0.0 && dt * norm(c, iterate) == GAMMA;
    assigns t;
    ensures near: acc(iterate, t, BETA + GAMMA);
*/
void update_t(double dt)
{
  t += dt;
}
