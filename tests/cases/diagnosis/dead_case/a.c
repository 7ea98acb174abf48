/*@ requires 0 <= key <= 2;
    assigns \nothing;
    ensures positive: \result > 0;
*/
int pick(int key)
{
  int weight = 1;
  switch (key) {
  case 0:
  case 1: weight = 2; break;
  case 2: weight = 3;
  case 3: weight++; break;
  case 4: return -1;
  default: return -2;
  }
  return weight;
}
