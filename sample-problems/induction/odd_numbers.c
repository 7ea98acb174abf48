/*@ logic integer odds(integer n) = n <= 0 ? 0 : odds(n - 1) + 2 * n - 1; */

#ifndef PLANTED
/*@ lemma odd_numbers:
      \forall integer n; n >= 0 ==> odds(n) == n * n; */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> odds(n) == n * n + 1; */
#endif
