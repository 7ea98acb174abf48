# Floor heating in steps of half an hour, from midnight, with a forecast of the weather.
# The room starts below its comfort band and no input can mend that at once, so the limits are soft.
name: heater
mpc:
  states: [floor, air, walls]   # °C
  inputs: [power]               # kW
  A:
    - [0.88, 0.12, 0]
    - [0.22, 0.55, 0.19]
    - [0, 0.04, 0.95]
  B: [0.35, 0.03, 0]
  E: [0, 0.04, 0.01]
  horizon: 24
  x0: [19, 16, 14]
  reference: [0, 21, 0]
  Q: [0, 1, 0]
  R: 0.15
  u_min: 0
  u_max: 5
  x_min: [null, 20, null]
  x_max: [29, 23, null]
  soft: [50, 5, null]
  runtime: [reference, disturbance]
  # The temperature outside, for each step
  disturbance: [
    -1.0, -1.7, -2.2, -2.8, -3.2, -3.5, -3.8, -3.9, -4.0, -3.9, -3.8, -3.5, -3.2, -2.8, -2.2, -1.7,
    -1.0, -0.3, 0.4, 1.2, 2.0, 2.8, 3.6, 4.3, 5.0, 5.7, 6.2, 6.8, 7.2, 7.5, 7.8, 7.9,
    8.0, 7.9, 7.8, 7.5, 7.2, 6.8, 6.2, 5.7, 5.0, 4.3, 3.6, 2.8, 2.0, 1.2, 0.4, -0.3,
    -1.0, -1.7, -2.2, -2.8, -3.2, -3.5, -3.8, -3.9, -4.0, -3.9, -3.8, -3.5, -3.2, -2.8, -2.2, -1.7,
    -1.0, -0.3, 0.4, 1.2, 2.0, 2.8, 3.6, 4.3]
