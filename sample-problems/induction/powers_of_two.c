/*@ logic integer power(integer x, integer n) = n <= 0 ? 1 : x * power(x, n - 1);
    inductive is_power(integer n) {
      case one: is_power(1);
      case twice: \forall integer n; n > 0 && is_power(n) ==> is_power(2 * n);
    } */

#ifndef PLANTED
/*@ lemma powers_of_two:
      \forall integer n; n >= 0 ==> is_power(power(2, n)); */
#else
/*@ lemma planted:
      \forall integer n; n >= 0 ==> is_power(power(3, n)); */
#endif
