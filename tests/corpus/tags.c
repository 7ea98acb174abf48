// A tag or a parameter in a typedef does not hide a later declaration of its name.
// vacuous: size f.wrong
// pun.wrong rests on: pun.union
// proved: point
typedef void (*visitor)(int size);
/*@ assigns \nothing; ensures \false; */
int size(void);
/*@ ensures wrong: \result == 42; */
int f(void) { return size(); }
typedef struct val val;
struct val { union { int i; char c; } u; };
/*@ requires \valid(v); ensures wrong: \result == 256; */
int pun(val *v) { v->u.i = 256; v->u.c = 1; return v->u.i; }
typedef struct point { int x; } Point;
/*@ assigns \nothing; ensures \result.x == x; */
Point point(int x) { Point p = { x }; return p; }
