// A callee's behaviors do not cover the call, and WP uses their `assigns` anyway.
// use.wrong is red or rests on: use.complete_behaviors
int G;
/*@ behavior pos: assumes x > 0; assigns \nothing; */
void part(int x) { if (x <= 0) G = 1; }
/*@ requires G == 0; ensures wrong: G == 0; */
void use(void) { part(0); }
