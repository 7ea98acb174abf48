# Mean and variance: the expected return in percent, less a charge for risk.
# The returns are new each day, so the solver takes them at run time.
name: portfolio
sense: maximize
variables: [shares, emerging, property, gold, bonds]
c: [7, 8.5, 5.5, 3.5, 3]
P:                          # the covariance of the returns, times -0.04
  - [-10.24, -10.56, -5.38, -0.96, -0.32]
  - [-10.56, -19.36, -6.16, -2.64,  0]
  - [ -5.38,  -6.16, -7.84, -0.84, -0.56]
  - [ -0.96,  -2.64, -0.84, -9,    -0.6]
  - [ -0.32,   0,    -0.56, -0.6,  -1]
A: [[1, 1, 0, 0, 0]]        # at most half in shares of any kind
b: [0.5]
A_eq: [[1, 1, 1, 1, 1]]
b_eq: [1]
lower: 0
upper: 0.35
runtime: [c]
