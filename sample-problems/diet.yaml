# The cheapest day's food that gives enough energy, protein, calcium and fibre.
# Amounts are in portions of 100 g, and prices in euros. The figures are rounded.
name: diet
variables: [oats, milk, lentils, eggs]
c: [0.20, 0.11, 0.35, 0.55]

# Every row means A x <= b, so "at least" is written with minus signs.
A:
  - [-380,  -64, -350, -145]   # energy, kcal
  - [ -13, -3.3,  -25,  -13]   # protein, g
  - [ -50, -120,  -45,  -55]   # calcium, mg
  - [ -10,    0,  -11,    0]   # fibre, g
b: [-2000, -90, -900, -30]

lower: [0, 0, 0, 0]
upper: [3, 8, 2.5, 2]
epsilon: 1.0e-6
