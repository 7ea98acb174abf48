# Two variables and five rows: a pentagon, small enough to draw with its central path.
name: pentagon
variables: [x, y]
c: [-1, -2]
A:
  - [-1,  0]
  - [ 0, -1]
  - [ 1,  0]
  - [ 1,  1]
  - [-1,  2]
b: [0, 0, 4, 5, 4]
epsilon: 1.0e-6
