// exit: 1
// refuted: by_zero.safety past_the_top.safety
// not green: into_the_sign.safety
// dead rests on:
// RTE marks these checks as invalid, and WP makes no goal of what already has a status.

int by_zero(void) { return 1 / 0; }

int past_the_top(void) { return 2147483647 + 1; }

int into_the_sign(void) { return 1 << 31; }

/*@ requires x > 0; */
int dead(int x) { return x < 0 ? 1 / 0 : x; }
