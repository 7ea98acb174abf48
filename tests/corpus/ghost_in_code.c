// Ghost code that does not end, inside real functions.
// exit: 1
// unproved: f.termination g.termination
// conditional: f.wrong
// not green: g.wrong
/*@ assigns \nothing; ensures wrong: \result == 1; */
int f(void) {
  /*@ ghost /@ loop assigns \nothing; @/ while (1) {} */
  return 0;
}

/*@ assigns \nothing; ensures wrong: \result == 1; */
int g(void) {
  /*@ ghost again: goto again; */
  return 0;
}
