format: 1
code: M-DG
title: Dial gauges
field: Dimensional
measurand: Length
method: Comparison with a dial gauge tester, with the plunger going in and coming out. The errors in the first table are those going in.
basis: >-
  The method is from memory and its budget is a convention. It was compared with no published example. The limits are remembered
  from an older edition of DIN 878, for gauges of 10 mm by 0.01 mm.
derives_cmc: yes
conditions:
  temperature: ["19", "21"]   # LAB: goes with theta in the budget

values:
  span_in_limit: {label: "Limit: span of the errors going in", unit: µm, default: "15"}
  span_total_limit: {label: "Limit: span of all errors", unit: µm, default: "17"}
  hysteresis_limit: {label: "Limit: hysteresis", unit: µm, default: "3"}
  local_span_limit: {label: "Limit: local span", unit: µm, default: "5"}
  repeatability_limit: {label: "Limit: repeatability", unit: µm, default: "3"}

tests:
  fine_run:
    title: Fine run over a short stretch
    least: 5
    most: 50
    columns:
      local_error: {label: Error, unit: result}
  repeats:
    title: Repeatability
    columns:
      repeated: {label: Error, unit: result, count: 10, least: 5}

points:
  unit: mm
  result: E
  least: 5
  hint: The errors against the tester's scale, every half turn. The resolution is the least fraction that can be estimated.
  columns:
    going_in: {label: Going in, unit: result}
    going_out: {label: Coming out, unit: result}

figures:
  roundings: "1"

results:
  error_in: {label: Error going in, formula: result, unit: result, step: U/10}
  error_out: {label: Error coming out, formula: going_out - c, unit: result, step: U/10, lower: lower_limit, upper: upper_limit, U: U}
  span_in:
    label: Span of the errors going in
    formula: range(result)
    unit: result
    step: "[0.1 µm]"
    upper: span_in_limit
  span_total:
    label: Span of all errors
    formula: max(largest(result), largest(error_out)) - min(smallest(result), smallest(error_out))
    unit: result
    step: "[0.1 µm]"
    upper: span_total_limit
  hysteresis:
    label: Hysteresis
    formula: largest(abs(going_out - going_in))
    unit: result
    step: "[0.1 µm]"
    upper: hysteresis_limit
  local_span:
    label: Local span
    formula: range(local_error)
    unit: result
    step: "[0.1 µm]"
    upper: local_span_limit
  repeatability:
    label: Repeatability
    formula: first(range(repeated))
    unit: result
    step: "[0.1 µm]"
    upper: repeatability_limit

layout:
  - {title: Characteristic values, show: [span_in, span_total, hysteresis, local_span, repeatability]}
  - {title: Errors in both directions, show: [point, error_in, error_out]}

inputs:
  e: going_in
  L: {source: point}
  c: {source: standard, slot: Dial gauge tester, gives: correction}
  r: resolution*sqrt(roundings)
  u_rep: first(sd(repeated))

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of indication of a dial gauge
  model: E = e - (c + dL + L*alpha*dt + dL_t)
  results:
    E: {unit: µm}
  inputs:
    e:
      value: 2 µm
      description: Error against the tester's scale
      uncertainty:
        - {label: Resolution, resolution: r}
        - {label: Repeatability, standard: u_rep, type: A}
    L: {value: 5 mm, description: Position}
    c: {value: 0 µm, description: Correction of the tester}
    dL:
      value: 0 µm
      uncertainty:   # LAB: what the tester adds, beside its certificate
        - {label: Drift of the tester, half_width: 0.3 µm}
    dL_t: {value: 0 µm, uncertainty: [{label: Offset from 20 °C, standard: L*d_alpha*theta/3}]}
    alpha: {value: 11.5e-6 1/K, description: Coefficient of expansion}
    dt: {value: 0 K, temperature: difference, uncertainty: [{label: Difference of temperature, half_width: 1 K}]}   # LAB
    d_alpha: {value: 2e-6 1/K, description: Limit of the difference between the coefficients}   # LAB
    theta: {value: 1 K, temperature: difference, description: Limit of the offset from 20 °C}   # LAB
    r: {value: 2 µm, description: Width of the resolution}
    u_rep: {value: 0.5 µm, description: Repeatability}
  coverage: {k: 2}
