format: 1
code: M-CAL
title: Calipers
field: Dimensional
measurand: Length
method: Comparison with gauge blocks. Each pair of faces has a table of its own.
basis: >-
  The budget is a convention. With its terms, it gives the u of example S10 in EA-4/02 M:2022; that example takes k from a
  trapezoid, and this method takes k = 2. The limits are remembered from older editions of DIN 862, for steps up to 0.02 mm.
derives_cmc: yes
conditions:
  temperature: ["19", "21"]   # LAB: goes with theta in the budget

tests:
  condition:
    title: Condition
    checks: [Jaws undamaged, Slide runs freely]
  zero:
    title: Start of the range
    hint: An error typed here is taken off every reading.
    least: 0
    columns:
      at_start: {label: Error, unit: point}
  repeatability:
    title: Repeatability
    hint: Without this test, s comes from the readings at each point.
    least: 0
    columns:
      repeated: {label: Reading, unit: point, count: 10, least: 5}

points:
  unit: mm
  result: E
  least: 3
  limit: up_to(point, up_to_length, usual_limit) + 0*up_to(resolution, up_to_step, up_to_step)
  columns:
    reading: {label: Reading, unit: point, count: 3, least: 1}
  indication: mean(reading) - zero_error

figures:
  # How often a reading is rounded: twice where the zero is read too.
  roundings: "1"
  zero_error: otherwise(first(at_start), 0)
  s_repeats: first(sd(repeated))

results:
  start: {label: "Error at the start, taken off every reading", formula: first(at_start), unit: result, step: resolution}
  s: {label: Standard deviation s, formula: s_repeats, unit: result, digits: 2}
  single_error:
    label: Error of single reading
    when: count(reading) > 1
    formula: result + reading - mean(reading)
    unit: result
    step: min(U, resolution)/10
    lower: lower_limit
    upper: upper_limit
    U: U

tables:
  # Where no permissible error is typed. A longer or coarser caliper needs one typed.
  limits:
    up_to_length: [100 mm, 600 mm]
    usual_limit: [20 µm, 30 µm]
  steps:
    up_to_step: [0.02 mm]

layout:
  - title: Points with several readings
    note: Each reading is judged. U takes the scatter at the point where it is larger than that of the repeatability test.
    show: [point, single_error]
  - {title: Repeatability and zero, show: [s, start]}
  - {title: Condition, show: [condition]}

inputs:
  l: mean(reading) - zero_error
  L: {source: standard, slot: Gauge blocks}
  r: resolution*sqrt(roundings)
  u_rep: otherwise(max(s_repeats, sd(reading)), 0)/sqrt(count(reading))

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of indication of calipers
  model: E = l - (L + dL + L*alpha*dt + dL_t)
  results:
    E: {unit: µm}
  inputs:
    l:
      value: 15.001 mm
      description: Mean reading
      uncertainty:
        - {label: Resolution, resolution: r}
        - {label: Repeatability, standard: u_rep, type: A}
    L: {value: 15 mm, description: Length of the standard}
    dL:
      value: 0 µm
      uncertainty:   # LAB: what the standard and the contact add, beside the certificate
        - {label: Drift of the gauge blocks, half_width: "[0.05 µm] + 5e-7*L"}
        - {label: Jaws and measuring force, half_width: 10 µm}
    dL_t: {value: 0 µm, uncertainty: [{label: Offset from 20 °C, standard: L*d_alpha*theta/3}]}
    alpha: {value: 11.5e-6 1/K, description: Coefficient of expansion}
    dt: {value: 0 K, temperature: difference, uncertainty: [{label: Difference of temperature, half_width: 0.5 K}]}   # LAB
    d_alpha: {value: 2e-6 1/K, description: Limit of the difference between the coefficients}   # LAB
    theta: {value: 1 K, temperature: difference, description: Limit of the offset from 20 °C}   # LAB
    r: {value: 10 µm, description: Width of the resolution}
    u_rep: {value: 0.3 µm, description: Repeatability of the mean}
  coverage: {k: 2}
