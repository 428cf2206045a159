format: 1
code: M-SPRT
title: Standard platinum thermometers at fixed points
field: Temperature
measurand: Temperature
method: The resistance ratio W = R(t)/R(0.01 °C) at the fixed points of a sub-range of the ITS-90, and its deviation function.
basis: >-
  The text of the scale was seen only second-hand. The coefficients agree with an IPQ certificate from water to zinc to about 0.01 mK,
  and the function from argon to water takes the coefficients of the sample report in NIST SP 250-81; both were seen second-hand.
  The other sub-ranges were compared with nothing. The limits of W for purity are from memory, and the budget is a convention.

values:
  subrange:
    label: Sub-range
    options:
      Ar_H2O: Argon to water
      Hg_Ga: Mercury to gallium
      H2O_Ga: Water to gallium
      H2O_In: Water to indium
      H2O_Sn: Water to tin
      H2O_Zn: Water to zinc
      H2O_Al: Water to aluminium
  current: {label: Measuring current that the readings hold for, unit: mA, default: "0"}

tables:
  subranges:
    needed: ["2", "2", "1", "1", "2", "2", "3"]
    first_point: [-189.3442 °C, -38.8344 °C, 29.7646 °C, 156.5985 °C, 156.5985 °C, 231.928 °C, 231.928 °C]
    second_point: [-38.8344 °C, 29.7646 °C, 29.7646 °C, 156.5985 °C, 231.928 °C, 419.527 °C, 419.527 °C]
    third_point: [-38.8344 °C, 29.7646 °C, 29.7646 °C, 156.5985 °C, 231.928 °C, 419.527 °C, 660.323 °C]

tests:
  table:
    title: Temperatures for the table
    hint: Optional. The certificate gives W at each.
    least: 0
    most: 200
    columns: {t_table: {label: Temperature, unit: °C}}
  inverse_table:
    title: Resistances for the table
    hint: Optional. The certificate gives the temperature for each.
    least: 0
    most: 200
    columns: {R_table: {label: Resistance, unit: Ω}}

points:
  unit: °C
  result: W
  states: value
  interpolates: no
  hint: >-
    The sub-range's fixed points without water, in °C: Ar −189.3442, Hg −38.8344, Ga 29.7646, In 156.5985, Sn 231.928, Zn 419.527,
    Al 660.323. Correct the readings for the hydrostatic head and for self-heating first.
  columns:
    R_read: {label: Resistance, unit: Ω}
    R_water: {label: Then at the triple point of water, unit: Ω}

figures:
  x: result - 1
  factors: >-
    fit(result - its90_wr(point), x, (1 - Ar_H2O - H2O_Ga - H2O_In)*x^2, H2O_Al*x^3, Ar_H2O*x*ln(result))
  f1: row(factors, 1)
  f2: row(factors, 2)
  f3: row(factors, 3)
  f4: row(factors, 4)
  W_table: R_table/R_tpw
  missed: >-
    max(smallest(abs(point - row(first_point, subrange))), smallest(abs(point - row(second_point, subrange))),
    smallest(abs(point - row(third_point, subrange))))

results:
  U_t: {label: U, formula: U/its90_slope(point), unit: mK, digits: 2}
  deviation: {label: W − W_r, formula: result - its90_wr(point), step: U/10}
  R_tpw: {label: "R(0.01 °C), as last measured", formula: last(R_water), unit: Ω, digits: 8}
  a: {label: 10⁴·a, formula: 1e4*f1, digits: 7}
  b: {label: 10⁵·b, formula: 1e5*(f2 + f4), digits: 7, when: 1 - H2O_Ga - H2O_In}
  c: {label: 10⁶·c, formula: 1e6*f3, digits: 7, when: H2O_Al}
  t_from: {label: Valid from, formula: "min(smallest(point), 0)", unit: °C, step: "[0.0001 K]"}
  t_to: {label: Valid to, formula: "max(largest(point), [0.01 K])", unit: °C, step: "[0.0001 K]"}
  W_gallium: {label: W at gallium, formula: "its90_w([29.7646 K], f1, f2, f3, f4)", digits: 7, when: 1 - Ar_H2O, lower: "1.11807"}
  W_mercury: {label: W at mercury, formula: "its90_w([-38.8344 K], f1, f2, f3, f4)", digits: 7, when: Ar_H2O, upper: "0.844235"}
  W_at: {label: W, formula: "its90_w(t_table, f1, f2, f3, f4)", step: "1e-8"}
  deviation_at: {label: W − W_r, formula: W_at - its90_wr(t_table), step: "1e-8"}
  t_at:
    label: Temperature
    formula: its90_t(W_table - (W_table - 1)*(f1 + f2*(W_table - 1) + f3*(W_table - 1)^2 + f4*ln(W_table)))
    unit: °C
    step: smallest(U_t)/10

requires:
  - {that: "missed <= 0", at: points, say: A fixed point of this sub-range is missing.}
  - {that: "count(point) <= row(needed, subrange)", at: points, say: "Give each fixed point of this sub-range once, and no other point."}
  - {that: "abs(deviation) <= 0.02", at: R_read, say: This ratio is far from that of platinum at this point.}
  - {that: "max(t_from - t_table, t_table - t_to) <= 0", at: t_table, say: This lies outside the sub-range.}
  - {that: "max(t_from - t_at, t_at - t_to) <= [0.01 K]", at: R_table, say: This lies outside the sub-range.}

layout:
  - {title: Fixed points, show: [point, R_read, R_water, deviation, U_t]}
  - title: Deviation function
    note: W − W_r = a·(W − 1) + b·(W − 1)² + c·(W − 1)³. From argon to water, the second term is b·(W − 1)·ln W.
    show: [subrange, R_tpw, a, b, c, t_from, t_to, current]
  - {title: Purity of the platinum, show: [W_gallium, W_mercury]}
  - {title: Ratio by the coefficients, annex: yes, show: [t_table, W_at, deviation_at]}
  - {title: Temperature by the coefficients, annex: yes, show: [R_table, t_at]}

inputs:
  ratio: R_read/R_water
  t_w: "[0.01 °C point]"
  c_s: {source: standard, slot: Fixed-point cells, gives: correction}
  c_w: {source: standard, slot: Water cell, gives: correction, at: t_w}
  S: its90_slope(point)
  S_w: its90_slope([0.01 K])

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Resistance ratio at a fixed point
  model: W = (ratio + dW)*(1 + S_w*(c_w + dt_w)) - S*(c_s + dt)
  results:
    W: {unit: "1"}
  inputs:
    ratio: {value: 1.8927, description: Ratio of the readings}
    dW: {value: 0, uncertainty: [{label: Bridge, standard: 2e-7}]}   # LAB
    S: {value: 0.0037 1/K, description: Slope of the reference function}
    S_w: {value: 0.004 1/K, description: Its slope at the triple point}
    t_w: {value: 0.01 °C, temperature: point}
    c_s: {value: 0 K, temperature: difference, description: The cell's temperature less that of the scale}
    c_w: {value: 0 K, temperature: difference, description: The same for the water cell}
    dt:
      value: 0 K
      temperature: difference
      uncertainty:   # LAB
        - {label: Plateau, half_width: 0.3 mK}
        - {label: Immersion and hydrostatic head, half_width: 0.2 mK}
        - {label: Self-heating, half_width: 0.1 mK}
    dt_w:
      value: 0 K
      temperature: difference
      uncertainty:   # LAB
        - {label: Realisation of the triple point, half_width: 0.1 mK}
        - {label: Stability of the thermometer, half_width: 0.3 mK}
  coverage: {k: 2}
