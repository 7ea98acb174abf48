/*@ logic integer power(integer x, integer n) = n <= 0 ? 1 : x * power(x, n - 1);
    logic integer doublings(integer n) = n <= 0 ? 0 : doublings(n - 1) + power(2, n - 1); */

#ifndef PLANTED
/*@ lemma geometric:
      \forall integer n; n >= 0 ==> doublings(n) == power(2, n) - 1; */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> doublings(n) == power(2, n); */
#endif
