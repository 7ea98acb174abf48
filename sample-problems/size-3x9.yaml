# Three variables and nine rows: the largest circle inside an irregular octagon.
# A circle lies inside the side a·p <= b if a·centre + |a| radius <= b.
name: circle
sense: maximize
variables: [x, y, radius]
c: [0, 0, 1]
A:
  - [  1,   0,  1]
  - [  3,   4,  5]
  - [  0,   1,  1]
  - [ -5,  12, 13]
  - [ -1,   0,  1]
  - [ -4,  -3,  5]
  - [  0,  -1,  1]
  - [  8, -15, 17]
  - [  0,   0, -1]   # the radius is not negative
b: [9, 43, 7, 69, 0, -6, 0, 48, 0]
epsilon: 1.0e-6
