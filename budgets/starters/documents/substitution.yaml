format: 1
title: Substitution of a standard for the item
model: X = S + I_X - I_S + d_drift
results:
  X: {unit: Ω}
inputs:
  S:
    value: 100.0021 Ω
    description: Standard
    uncertainty: [{label: Certificate, expanded: 0.4 mΩ, k: 2}]
  I_X:
    readings: [100.0153, 100.0156, 100.0151, 100.0155, 100.0154]
    unit: Ω
    description: Indication with the item
    uncertainty: [{label: Resolution, resolution: 0.1 mΩ}]
  I_S:
    readings: [100.0068, 100.0066, 100.0070, 100.0067, 100.0069]
    unit: Ω
    description: Indication with the standard
    uncertainty: [{label: Resolution, resolution: 0.1 mΩ}]
  d_drift:
    value: 0 Ω
    description: Change of the meter's error in between
    uncertainty: [{label: Short-term stability, half_width: 0.2 mΩ}]
