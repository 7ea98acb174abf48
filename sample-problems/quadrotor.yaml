# A quadrotor of 1.25 kg, linear about hover, flies to a point that it is given at run time.
# Its rotors stand in an X, 0.12 m from each axis. The inputs are their thrusts less that of hover.
name: quadrotor
mpc:
  states: [x, y, z, roll, pitch, yaw, vx, vy, vz, roll_rate, pitch_rate, yaw_rate]   # m, rad, s
  inputs: [front_left, rear_left, rear_right, front_right]                           # N
  dt: 0.05
  A:
    - [0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]
    - [0, 0, 0, 0, 9.81, 0, -0.1, 0, 0, 0, 0, 0]
    - [0, 0, 0, -9.81, 0, 0, 0, -0.1, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, -0.1, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  B:
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0.8, 0.8, 0.8, 0.8]
    - [10, 10, -10, -10]
    - [-10, 10, 10, -10]
    - [0.75, -0.75, 0.75, -0.75]
  horizon: 20
  x0: [0, 0, 1, 0, 0, 0.5, 0, 0, 0, 0, 0, 0]
  reference: [2, -1, 2.5, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  runtime: [reference]
  Q: [10, 10, 15, 1, 1, 4, 1, 1, 2, 0.1, 0.1, 0.3]
  R: 0.5
  Q_final: lqr
  u_min: -3
  u_max: 2
  x_min: [null, null, 0, -0.35, -0.35, null, null, null, -1, null, null, null]
  x_max: [null, null, null, 0.35, 0.35, null, null, null, 1.5, null, null, null]
