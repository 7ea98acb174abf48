# A car at 25 m/s moves one lane to the left, by the linear bicycle model: 1600 kg, 2800 kg m²,
# axles 1.2 m ahead of and 1.6 m behind the centre of mass, and 80,000 N/rad of grip at each.
# The planned path is more abrupt than the limit on the yaw rate allows.
name: lane_change
mpc:
  states: [offset, heading, side_speed, yaw_rate]   # m, rad, m/s, rad/s
  inputs: [steering]                                # rad
  dt: 0.1
  A:
    - [0, 25, 1, 0]
    - [0, 0, 0, 1]
    - [0, 0, -4, -24.2]
    - [0, 0, 0.457, -4.571]
  B: [0, 0, 50, 34.29]
  horizon: 20
  x0: [0, 0, 0, 0]
  Q: [4, 20, 0, 2]
  R: 50
  Q_final: lqr
  u_min: -0.04
  u_max: 0.04
  du_min: -0.008
  du_max: 0.008
  x_min: [-0.8, null, null, -0.13]
  x_max: [4.3, null, null, 0.13]
  constraints: {F: [[1, 2.2, 0, 0]], h: [4.3]}      # The front bumper stays on the road too.
  runtime: [reference]
  # A row for each step. The last one holds from there on.
  reference: [
    [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0],
    [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0],
    [0.02, 0, 0, 0], [0.09, 0, 0, 0], [0.19, 0, 0, 0], [0.33, 0, 0, 0], [0.51, 0, 0, 0],
    [0.72, 0, 0, 0], [0.96, 0, 0, 0], [1.21, 0, 0, 0], [1.48, 0, 0, 0], [1.75, 0, 0, 0],
    [2.02, 0, 0, 0], [2.29, 0, 0, 0], [2.54, 0, 0, 0], [2.78, 0, 0, 0], [2.99, 0, 0, 0],
    [3.17, 0, 0, 0], [3.31, 0, 0, 0], [3.41, 0, 0, 0], [3.48, 0, 0, 0], [3.5, 0, 0, 0]]
