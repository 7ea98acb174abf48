/* before.c with the refinement of section 5 of the paper, as `lemmatree steps --write` leaves it:
   _l0 unfolds the predicate, and _l1, _l2 and _l3 bound the norm. */
#include "norm.h"

/*@ lemma update_t_ensures1_l1: \forall Point X, real t, next; acc(X, t, BETA) ==>
      t <= next && (next - t) * norm(c, X) == GAMMA ==>
      norm(add(grad(X), scal(c, t + (next - t))), X) <=
      norm(add(grad(X), scal(c, t)), X) + norm(scal(c, next - t), X);

    lemma update_t_ensures1_l2: \forall Point X, real t, next; acc(X, t, BETA) ==>
      t <= next && (next - t) * norm(c, X) == GAMMA ==> norm(add(grad(X), scal(c, t)), X) <= BETA;

    lemma update_t_ensures1_l3: \forall Point X, real t, next; acc(X, t, BETA) ==>
      t <= next && (next - t) * norm(c, X) == GAMMA ==> norm(scal(c, next - t), X) == GAMMA;

    lemma update_t_ensures1_l0: \forall Point X, real t, next; acc(X, t, BETA) ==>
      t <= next && (next - t) * norm(c, X) == GAMMA ==>
      norm(add(grad(X), scal(c, next)), X) <= BETA + GAMMA;

    lemma update_t_ensures1: \forall Point X, real t, next;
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
