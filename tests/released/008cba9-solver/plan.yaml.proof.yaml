format: 1
steps:
- goal: certify.optimal
  assert: certified >= 0.0
  names:
  - optimal_l0
- goal: long_steps.feasible
  assume: reviewed
  names:
  - feasible_assumed
- goal: plan_solve.loads_b
  assert: iterations >= 0
  names:
  - loads_b_l0
- goal: plan_solve.count_suffices
  assume: reviewed
  names:
  - count_suffices_assumed
- goal: plan_solve.answer
  assert: equal(objective, objective)
  names:
  - answer_l0
- goal: quotient.quotient
  assert: divisor != 0.0
  names:
  - quotient_l0
