// WP keeps these variables out of the heap, though their addresses are taken, and gives no warning.
// by_initialiser.wrong is red or rests on: by_initialiser.memory_model
// by_constant.wrong is red or rests on: by_constant.memory_model
// in_contract.wrong is red or rests on: in_contract.memory_model
// handed_on.wrong is red or rests on: handed_on.memory_model
// array_handed_on.wrong is red or rests on: array_handed_on.memory_model
// local_kept.wrong is red or rests on: local_kept.memory_model
// local_returned.wrong is red or rests on: local_returned.memory_model
// as_bytes.wrong is red or rests on: as_bytes.memory_model
// foreign.wrong is red or rests on: foreign.memory_model
// flattened.wrong is red or rests on: flattened.memory_model
// one_row.right rests on:
// plain.right rests on:
// apart.right rests on:
// unread.right rests on:
// local_apart.right rests on:
int first, second, third, cells[2];
int *to_first = &first, *const to_second = &second, *any;
unsigned char *bytes;
void aim(int which) { any = which ? &third : cells; }

/*@ requires \valid(p); assigns \nothing; */
void look(int *p) {}

/*@ requires \valid(p); assigns any \from p; ensures any == p; */
void keep(int *p) { any = p; }

/*@ requires \valid(p); assigns \result \from p; ensures \result == p; */
int *same(int *p) { return p; }

/*@ requires \valid(to_first); ensures wrong: \result == 1; */
int by_initialiser(void) { first = 1; *to_first = 2; return first; }

/*@ ensures wrong: \result == 1; */
int by_constant(void) { second = 1; *to_second = 2; return second; }

/*@ requires \valid(any) && \valid(&third); ensures wrong: \result == 1; */
int in_contract(void) { third = 1; *any = 2; return third; }

/*@ requires \valid(any); ensures wrong: \result == 1; */
int handed_on(void) { look(&third); third = 1; *any = 2; return third; }

/*@ requires \valid(any); ensures wrong: \result == 1; */
int array_handed_on(void) { look(cells); cells[0] = 1; *any = 2; return cells[0]; }

/*@ requires \valid(p); assigns any \from p; ensures \valid(any); */
void keep_some(int *p) { any = p; }

/*@ ensures wrong: \result == 1; */
int local_kept(void) { int x = 1; keep_some(&x); *any = 2; return x; }

/*@ requires \valid(p); assigns \result \from p; ensures \valid(\result); */
int *some(int *p) { return p; }

/*@ ensures wrong: \result == 1; */
int local_returned(void) { int x = 1; *some(&x) = 2; return x; }

/*@ requires \valid(bytes); ensures wrong: \result == 1; */
int as_bytes(void) { look(&third); third = 1; *bytes = 2; return third; }

/*@ requires \valid(p + (0 .. n - 1)) && n > 0; assigns p[0 .. n - 1]; ensures p[n - 1] == 1; */
void set_last(int *p, int n) { p[n - 1] = 1; }

/*@ ensures wrong: \result == 0; */
int flattened(void) { int m[2][2] = {{0}}; set_last(&m[0][0], 4); return m[1][1]; }

/*@ ensures right: \result == 0; */
int one_row(void) { int m[2][2]; m[1][1] = 0; set_last(m[0], 2); return m[1][1]; }

extern int elsewhere;
/*@ requires \valid(any); ensures wrong: \result == 1; */
int foreign(void) { elsewhere = 1; *any = 2; return elsewhere; }

/*@ assigns \nothing; ensures right: \result == p; */
int *plain(int *p) { return p; }

/*@ requires \valid(any) && any != &third; ensures right: \result == 1; */
int apart(void) { third = 1; *any = 2; return third; }

/*@ requires \valid(to_first); ensures right: \result == 1; */
int unread(void) { *to_first = 2; first = 1; return first; }

/*@ ensures right: \result == 2; */
int local_apart(void) { int x = 1; *same(&x) = 2; return x; }
