// Frama-C 25 states that these functions are within `int` on every memory, which proves anything.
// not green: cell.wrong global.wrong
// proved: cell.right opaque.right
int level;
/*@ logic int at(int *a, integer i) = a[i];
    logic int at(int *a) = at(a, 0);
    logic int now = level;
    axiomatic Hidden { logic int attic(int *a) reads *a; } */

/*@ assigns \nothing; */ int unknown(void);

/*@ requires \valid(a + (0 .. 1)) && at(a) == at(a, 1); assigns \nothing;
    ensures right: a[0] == a[1]; ensures wrong: \result > 0; */
int cell(int *a) { return unknown(); }

/*@ requires now == 1; assigns \nothing; ensures wrong: \result > 0; */
int global(void) { return unknown(); }

/*@ assigns \nothing; ensures right: attic(a) <= 2147483647; */
void opaque(int *a) {}
