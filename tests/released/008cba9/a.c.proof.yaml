format: 1
steps:
- goal: same.small
  assume: reviewed
  names:
  - small_assumed
- goal: square.big
  assert: x * x >= x
  names:
  - big_l0
