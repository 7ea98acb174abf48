/*@ logic integer factorial(integer n) = n <= 0 ? 1 : n * factorial(n - 1); */

#ifndef PLANTED
/*@ lemma factorial_positive:
      \forall integer n; factorial(n) >= 1; */
#else
/*@ lemma planted:
      \forall integer n; factorial(n) > 1; */
#endif
