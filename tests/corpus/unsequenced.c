// Frama-C warns of each of these expressions. Only some can change what they also use.
// push.right rests on:
// pop.right rests on:
// put.right rests on:
// keep.right rests on:
// append.right rests on:
// issue.right rests on:
// either.wrong rests on: either.evaluation_order
// twice.wrong rests on: twice.evaluation_order
// lent.wrong rests on: lent.evaluation_order
// loose.wrong rests on: loose.evaluation_order
// whole.wrong rests on: whole.evaluation_order
// inner.wrong rests on: inner.evaluation_order
struct pair { int left, right; };
struct stack { int cells[8]; char text[8]; struct pair pairs[8]; int *far; int top; };
int serial;

/*@ requires \valid(s) && s->top == 0; ensures right: s->top == 1; */
void push(struct stack *s, int v) { s->cells[s->top++] = v; }

/*@ requires \valid(s) && s->top == 1; ensures right: s->top == 0; */
int pop(struct stack *s) { return s->cells[--s->top]; }

/*@ requires \valid(s) && s->top == 0; ensures right: s->top == 1; */
void put(struct stack *s, char c) { s->text[s->top++] = c; }

/*@ requires \valid(s) && s->top == 0; ensures right: s->top == 1; */
void keep(struct stack *s, struct pair v) { s->pairs[s->top++] = v; }

/*@ requires \valid(s) && s->top == 0 && \valid(s->far + (0 .. 7));
    requires \separated(s, s->far + (0 .. 7)); ensures right: s->top == 1; */
void append(struct stack *s, int v) { s->far[s->top++] = v; }

/*@ requires \valid(p) && \separated(p, &serial) && serial == 0; ensures right: *p == 0; */
void issue(int *p) { *p = serial++; }

/*@ requires \valid(p) && \valid(q) && *q == 0; ensures wrong: *p == 0; */
void either(int *p, int *q) { *p = (*q)++; }

/*@ requires \valid(s) && s == t && s->top == 0; ensures wrong: \result == 2; */
int twice(struct stack *s, struct stack *t) { return s->top + ++t->top; }

/*@ ensures wrong: \result == 2; */
int lent(void) { int x = 0, *p = &x; return x + ++*p; }

/*@ requires \valid(s) && s->top == 0 && s->far == &s->top; ensures wrong: s->top == 7; */
void loose(struct stack *s) { s->far[s->top++] = 7; }

/*@ requires \valid(p) && \valid(all) && p == q && p->left == 0 && \separated(p, all);
    ensures wrong: p->left == all->left; */
void whole(struct pair *p, struct pair *q, struct pair *all) { *p = all[q->left++]; }

/*@ requires \valid(s) && q == &s->pairs[0] && q->left == 0; ensures wrong: q->left == v.left; */
void inner(struct stack *s, struct pair *q, struct pair v) { s->pairs[q->left++] = v; }
