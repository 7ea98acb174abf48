// A recursive definition that contradicts itself, beside one that is well founded.
// exit: 1
// vacuous: bad absurd
// proved: three
// three rests on:
/*@ logic integer bad(integer n) = bad(n) + 1;
    logic integer sum(integer n) = n <= 0 ? 0 : n + sum(n - 1);
    lemma three: sum(2) == 3;
    lemma absurd: bad(0) == 5; */
