name: plan
c: [-1, -2]
A: [[1, 1], [1, 0]]
b: [4, 3]
lower: 0
runtime: [b]
ensures:
  violation: \result.gap <= 1
omit: [certify.dual_bounds_gap]
