// Ghost code that does not end, inside real functions.
// exit: 1
// unproved: f.termination g.termination
// conditional: f.wrong
// not green: g.wrong
/*@ assigns \nothing; ensures wrong: \result == 1; */
int f(void) {
  int zero = 0;
  /*@ ghost /@ loop assigns \nothing; @/ while (zero == 0) {} */
  return 0;
}

/*@ assigns \nothing; ensures wrong: \result == 1; */
int g(void) {
  int zero = 0;
  /*@ ghost { again: if (zero == 0) goto again; } */
  return 0;
}
