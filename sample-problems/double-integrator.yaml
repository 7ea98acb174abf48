# A cart of unit mass on a rail, pushed once a second. Bring it to rest at the origin
# with the least total impulse.
#   lemmatree run double-integrator.yaml --x0=3,-1
#   lemmatree simulate double-integrator.yaml
name: cart
mpc:
  states: [position, velocity]   # m, m/s
  inputs: [force]                # N
  A: [[1, 1], [0, 1]]
  B: [[0.5], [1]]
  horizon: 10
  x0: [5, 0]
  target: [0, 0]
  u_min: [-1]
  u_max: [1]
