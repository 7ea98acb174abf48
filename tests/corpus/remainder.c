// exit: 1
// not green: any.safety assigned.safety declared.safety tested.safety by_constant.safety
// not green: in_condition.safety
// proved: round_down by_short_circuit
// proved: positive guarded natural narrow in_loop in_ghost constants
// The least integer modulo -1 overflows, and stops the program on x86. Frama-C 25 has no goal for it.

enum { MINUS = -1, TEN = 10 };

/*@ requires b != 0; */
int any(int a, int b) { return a % b; }

/*@ requires b != 0; */
long assigned(long a, long b) { a %= b; return a; }

/*@ requires b != 0; */
int declared(int a, int b) { int r[2] = {0, a % b}; return r[1]; }

/*@ requires b != 0; */
int tested(int a, int b) { if (b > 0) return 0; else if (a % b) return 1; return 2; }

int by_constant(int a) { return a % MINUS; }

/*@ requires b > 0 && a >= 0; ensures 0 <= \result < b; */
int positive(int a, int b) { return a % b; }

int guarded(int a, int b) { return b != 0 && b != -1 && a % b; }

/*@ requires b != 0; */
unsigned natural(unsigned a, unsigned b) { return a % b; }

/*@ requires b != 0; */
int narrow(short a, short b) { return a % b; }

/*@ requires a >= 0 && b >= 0; assigns \nothing; ensures \result >= 0; */
int in_loop(int a, int b) {
  /*@ loop invariant a >= 0 && b >= 0; loop assigns a, b; loop variant b; */
  while (b != 0) { int r = a % b; a = b; b = r; }
  return a;
}

/*@ requires b > 0; */
void in_ghost(int a, int b) {
  //@ ghost int r = a % b;
  //@ ghost r = r % b;
}

long constants(long a) { return a % TEN + a % 255 + a % 0x10; }

/*@ requires b != 0; */
void in_condition(int a, int b) {
  /*@ loop assigns a; */
  while (a % b) a /= 2;
}

/*@ requires b > 0 && a >= 0; ensures right: \result % b == 0; */
int round_down(int a, int b) {
  /*@ loop invariant a >= 0; loop assigns a; loop variant a; */
  while (a % b != 0) a--;
  return a;
}

int by_short_circuit(int a, int b) { return b != 0 && b != -1 && a % b == 0; }
