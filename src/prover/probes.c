/* Claims that a set of tools must judge rightly before it is trusted: those labelled `holds` are
   true, and those labelled `fails` are false. Functions named real_* are proved over the reals. */

/*@ ensures holds: \result == 3.0; */ double real_hexadecimal(void) { return 0x1.8p1f; }
/*@ ensures fails: \result == 0.0; */ double real_hexadecimal_zero(void) { return 0x1.8p1f; }
/*@ ensures holds: \result == 1000.0; */ double real_exponent(void) { return 1e3; }
/*@ ensures fails: \result < 2.0; */ double real_exponent_small(void) { return 1e3; }
/*@ ensures holds: \result * 400 == 1; */ double real_fraction(void) { return 2.5E-3; }
/*@ ensures fails: 0x1p-2 != 0.25 || .5e1 != 5; */ void real_in_logic(void) { }
/*@ ensures fails: \result == 0.1; */ double rounding(void) { return 0.1; }
/*@ requires \is_finite(x) && x == -8.0; ensures fails: \false; */ void doubles_exist(double x) { }

/*@ ensures holds: \result == 8 + 16 + 97; */ int integer_constants(void) { return 010 + 0x10 + 'a'; }
/*@ ensures holds: \result == -3 && -7 % 2 == -1; */ int truncation(void) { return -7 / 2; }
/*@ requires x == 0; ensures fails: \result < x; */ unsigned wrap(unsigned x) { return x - 1; }
/*@ requires x == 300; ensures fails: \result == x; */ unsigned char narrow(int x) { return x; }

/*@ requires \valid(p) && q == p; ensures fails: *p == 1; */
void alias(int *p, int *q) { *p = 1; *q = 2; }

void check_is_no_hypothesis(int x) { /*@ check x > 0; */ /*@ assert fails: x > 0; */ }

/*@ ensures fails: \result == 0; */
int loop_forgets(void) {
  int i = 0;
  /*@ loop invariant holds: 0 <= i <= 2; loop assigns i; */
  while (i < 2) i++;
  return i;
}

/*@ ensures fails: \result == 0; */
int branch(int x) { switch (x) { case 1: x = 0; case 2: return x; } return 0; }

/* Their own goals, which have no label, must fail. */
int unsafe_overflow(int x) { return x + 1; }
int unsafe_division(int x) { return 1 / x; }
int unsafe_index(unsigned i) { int a[2] = {0, 0}; return a[i]; }
/*@ requires x > 0; assigns \nothing; */ void needs(int x) { }
void unsafe_call(void) { needs(0); }
int global;
/*@ assigns \nothing; */ void unsafe_frame(void) { global = 1; }
