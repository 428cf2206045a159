format: 1
code: M-$code
title: Multimeters, $function
field: Electrical
measurand: $function
method: >-
  Direct measurement of a calibrator's output, after EURAMET cg-15. The calibrator is used to its maker's specification.
  Each range and frequency has a table of its own.
basis: >-
  The guide itself was not read. The budget gives the u of example S9 in EA-4/02 M:2022; that example takes k = 1.65, and this
  method takes k = 2. The calibrator's type needs its maker's specification. Add leads, thermal voltages and loading where they matter.
derives_cmc: yes

points:
  unit: $unit
  result: E
  hint: About 10 % and 90 % of the range. Give a frequency in the table's parameters, and the meter's limit as its permissible error.
  columns:
    reading: {label: Reading, unit: point, count: 5, least: 1}
  indication: mean(reading)

results:
  TUR: {label: Test uncertainty ratio, formula: (upper_limit - lower_limit)/(2*U), digits: 2}

layout:
  - title: Test uncertainty ratios
    note: Half the width of the tolerance, divided by U.
    show: [point, TUR]

inputs:
  X_i: {source: figure, formula: mean(reading), resolution: yes}
  u_rep: otherwise(sd(reading), 0)/sqrt(count(reading))
  X_s: {source: standard, slot: Calibrator, specification: alone}

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of a multimeter, $function
  model: E = X_i - (X_s + dX)
  results:
    E: {unit: $unit}
  inputs:
    X_i:
      value: 10 $unit
      description: Mean reading
      uncertainty:
        - {label: Resolution, resolution: 0.001 $unit}
        - {label: Repeatability, standard: u_rep, type: A}
    u_rep: {value: 0 $unit, description: Repeatability of the mean}
    X_s: {value: 10 $unit, description: Output of the calibrator}
    dX:
      value: 0 $unit
      uncertainty:   # LAB
        - {label: Leads and loading, half_width: 0 $unit}
  coverage: {k: 2}
