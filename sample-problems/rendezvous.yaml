# A spacecraft closes on a station in a circular low orbit (mean motion 0.00113 rad/s), with
# the least fuel. These are the Clohessy-Wiltshire equations in the orbital plane, over steps
# of 120 s, with a short burn at the start of each step. The chaser must stay behind the station.
name: rendezvous
mpc:
  states: [radial, along_track, radial_speed, along_track_speed]   # m, m/s
  inputs: [radial_burn, along_track_burn]                          # m/s
  A:
    - [1.02754, 0, 119.633, 16.2471]
    - [-0.00249103, 1, -16.2471, 118.53]
    - [0.000458277, 0, 0.99082, 0.27037]
    - [-6.22377e-05, 0, -0.27037, 0.963282]
  B:
    - [119.633, 16.2471]
    - [-16.2471, 118.53]
    - [0.99082, 0.27037]
    - [-0.27037, 0.963282]
  horizon: 12
  x0: [-100, -600, 0, 0.15]
  target: [0, -10, 0, 0]         # a hold point 10 m behind
  u_min: [-0.25, -0.25]
  u_max: [0.25, 0.25]
  x_max: [null, -5, null, null]
epsilon: 1.0e-5
