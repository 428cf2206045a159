format: 1
title: Transposition on a balance with unequal arms
model: m = sqrt(m1*m2)
results:
  m: {unit: g}
inputs:
  m1:
    value: 200.012 g
    description: Weights that balance the item on the left
    uncertainty:
      - {label: Weights, expanded: 1 mg, k: 2, source: set of weights}
      - {label: Balancing, half_width: 1 mg}
  m2:
    value: 200.036 g
    description: Weights that balance it on the right
    uncertainty:
      - {label: Weights, expanded: 1 mg, k: 2, source: set of weights}
      - {label: Balancing, half_width: 1 mg}
