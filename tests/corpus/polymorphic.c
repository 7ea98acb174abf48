// The comma in a type does not hide a recursion.
// wrong is red or rests on: f
/*@ axiomatic T { type map<A,B>; } */
/*@ logic integer f(map<integer,integer> p, integer n) = f(p, n) + 1; */
/*@ lemma wrong: \forall map<integer,integer> p; f(p, 0) == 5 && f(p, 0) == 6; */
