# A solver whose proof lacks three lemma applications, so that some of its contracts are red.
# Select a red goal in the workbench and let auto close it, or from a script:
#   lemmatree split sample-problems/unrefined.yaml --goal pathfollowing.optimal --auto
name: unrefined
variables: [x, y]
c: [-1, -2]
A:
  - [-1,  0]
  - [ 0, -1]
  - [ 1,  0]
  - [ 1,  1]
  - [-1,  2]
b: [0, 0, 4, 5, 4]
method: short
omit:
  - compute_pre.gram_definite
  - update_t.eliminate_dual
  - pathfollowing.centred_is_optimal
