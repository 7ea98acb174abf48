/*@ logic integer cubes(integer n) = n <= 0 ? 0 : cubes(n - 1) + n * n * n; */

#ifndef PLANTED
/*@ lemma cube_sum:
      \forall integer n; n >= 0 ==> 4 * cubes(n) == n * n * (n + 1) * (n + 1); */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> 2 * cubes(n) == n * n * (n + 1) * (n + 1); */
#endif
