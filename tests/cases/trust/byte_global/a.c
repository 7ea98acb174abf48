int g;

/*@ requires \valid(b); assigns g, *b; ensures kept: g == 0; */
void f(unsigned char *b) {
  g = 0;
  *b = 1;
}
