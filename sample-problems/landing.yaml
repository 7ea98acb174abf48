# The last 30 s of a powered landing on Mars: a point mass, in steps of 2 s.
# The inputs are accelerations net of gravity (3.7 m/s²), so zero is a hover. The engine gives
# between 1.2 and 7.7 m/s² upwards. The cost is the effort beyond hovering, and sideways effort
# counts double, since it tilts the lander.
name: landing
mpc:
  states: [east, north, height, east_speed, north_speed, climb]   # m, m/s
  inputs: [east_thrust, north_thrust, lift]                       # m/s²
  A:
    - [1, 0, 0, 2, 0, 0]
    - [0, 1, 0, 0, 2, 0]
    - [0, 0, 1, 0, 0, 2]
    - [0, 0, 0, 1, 0, 0]
    - [0, 0, 0, 0, 1, 0]
    - [0, 0, 0, 0, 0, 1]
  B:
    - [2, 0, 0]
    - [0, 2, 0]
    - [0, 0, 2]
    - [2, 0, 0]
    - [0, 2, 0]
    - [0, 0, 2]
  horizon: 15
  x0: [150, -80, 500, -4, 1, -15]
  target: [0, 0, 1, 0, 0, 0]       # a hover 1 m above the pad, where the engine is cut
  u_min: [-1.5, -1.5, -2.5]
  u_max: [1.5, 1.5, 4]
  x_min: [null, null, 0, null, null, -25]
  weights: [2, 2, 1]
epsilon: 1.0e-4
