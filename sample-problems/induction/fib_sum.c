/*@ logic integer fib(integer n) = n <= 0 ? 0 : n == 1 ? 1 : fib(n - 1) + fib(n - 2);
    logic integer fibs(integer n) = n <= 0 ? 0 : fibs(n - 1) + fib(n); */

#ifndef PLANTED
/*@ lemma fib_sum:
      \forall integer n; n >= 0 ==> fibs(n) == fib(n + 2) - 1; */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> fibs(n) == fib(n + 1) - 1; */
#endif
