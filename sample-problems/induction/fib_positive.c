/*@ logic integer fib(integer n) = n <= 0 ? 0 : n == 1 ? 1 : fib(n - 1) + fib(n - 2); */

#ifndef PLANTED
/*@ lemma fib_positive:
      \forall integer n; n >= 1 ==> fib(n) >= 1; */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> fib(n) >= 1; */
#endif
