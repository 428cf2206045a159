format: 1
code: M-NTC
title: Thermistors
field: Temperature
measurand: Temperature
method: Comparison with a reference thermometer in a bath. The value is the resistance at the nominal temperature.
basis: >-
  No guide was read. The coefficients agree with the three-point example in the manual of the program thermistor-utils.
  The budget is a convention, and was compared with nothing.

values:
  current: {label: Measuring current, unit: µA, default: "10"}

tests:
  table:
    title: Temperatures for the table
    hint: Optional. The certificate gives the fitted resistance at each.
    least: 0
    most: 200
    columns: {t_table: {label: Temperature, unit: °C}}
  inverse_table:
    title: Resistances for the table
    hint: Optional. The certificate gives the fitted temperature for each.
    least: 0
    most: 200
    columns: {R_table: {label: Resistance, unit: Ω}}

points:
  unit: °C
  result: R
  states: value
  # The resistance is far from a straight line between the points.
  interpolates: no
  least: 3
  hint: The fitted curve gives the sensitivity, so results show once all points are typed. Three points leave no residuals to test it.
  columns:
    t_read: {label: Reference thermometer, unit: point}
    R_read: {label: Resistance, unit: Ω, count: 5, least: 1}

figures:
  t_bath: t_read + c_s
  L_read: ln(mean(R_read)/[1 Ω])
  as_read: fit([1 K]/(t_bath + [273.15 K]), 1, L_read, L_read^3)
  share: -[1 K]/(point + [273.15 K])^2/(row(as_read, 2) + 3*row(as_read, 3)*L_read^2)
  L: ln(result/[1 Ω])
  factors: fit([1 K]/(point + [273.15 K]), 1, L, L^3)
  a: row(factors, 1)
  b: row(factors, 2)
  c: row(factors, 3)
  L_table: ln(R_table/[1 Ω])

results:
  U_t: {label: U, formula: U/abs(share*result), unit: K, digits: 2}
  residual: {label: Residual of the fit, formula: "[1 K]/(a + b*L + c*L^3) - [273.15 K] - point", unit: mK, step: U_t/10, when: count(point) > 3}
  A: {label: 10³·A, formula: "1e3*a/[1 K]", unit: 1/K, digits: 9}
  B: {label: 10⁴·B, formula: "1e4*b/[1 K]", unit: 1/K, digits: 9}
  C: {label: 10⁷·C, formula: "1e7*c/[1 K]", unit: 1/K, digits: 8}
  t_from: {label: Valid from, formula: smallest(point), unit: °C, step: "[0.001 K]"}
  t_to: {label: Valid to, formula: largest(point), unit: °C, step: "[0.001 K]"}
  R_at: {label: Resistance, formula: "thermistor_r(t_table, a, b, c)", unit: Ω, step: smallest(U)/10}
  t_at: {label: Temperature, formula: "[1 K]/(a + b*L_table + c*L_table^3) - [273.15 K]", unit: °C, step: smallest(U_t)/10}

requires:
  - {that: "abs(t_bath - point) <= [0.2 K]", at: t_read, say: The bath is more than 0.2 K from the point. Change the point.}
  - {that: share < 0, at: R_read, say: The resistance must fall as the temperature rises.}
  - {that: "max(t_from - t_table, t_table - t_to) <= 0", at: t_table, say: The curve holds from the lowest point to the highest.}
  - {that: "max(t_from - t_at, t_at - t_to) <= [0.05 K]", at: R_table, say: The curve holds from the lowest point to the highest.}

layout:
  - {title: Results as temperatures, show: [point, U_t, residual]}
  - title: Steinhart–Hart coefficients
    note: 1/T = A + B·ln R + C·(ln R)³, with T in K and R in Ω. Fitted by unweighted least squares.
    show: [A, B, C, t_from, t_to, current]
  - {title: Resistance by the coefficients, annex: yes, show: [t_table, R_at]}
  - {title: Temperature by the coefficients, annex: yes, show: [R_table, t_at]}

inputs:
  t_n: {source: point}
  t_s: t_read
  c_s: {source: standard, slot: Reference thermometer, gives: correction, at: t_s, measurand: Temperature}
  R_x: mean(R_read)
  c_R: {source: standard, slot: Resistance meter, gives: correction, at: R_x, measurand: Resistance}
  u_rep: otherwise(sd(R_read), 0)/sqrt(count(R_read))
  alpha: share

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Resistance of a thermistor
  model: R = (R_x + c_R + dR)*exp(alpha*(t_n - (t_s + c_s + dt)))
  results:
    R: {unit: Ω}
  inputs:
    R_x: {value: 10000 Ω, description: Mean reading, uncertainty: [{label: Repeatability, standard: u_rep, type: A}]}
    u_rep: {value: 0.1 Ω}
    c_R: {value: 0 Ω, description: Correction of the meter}
    dR: {value: 0 Ω, uncertainty: [{label: Read-out of the item, half_width: 2e-5*R_x}]}   # LAB
    alpha: {value: -0.04 1/K, description: Relative sensitivity}
    t_n: {value: 25 °C, temperature: point, description: Nominal temperature}
    t_s: {value: 25 °C, temperature: point, description: Reading of the reference}
    c_s: {value: 0 K, temperature: difference, description: Correction of the reference}
    dt:
      value: 0 K
      temperature: difference
      uncertainty:   # LAB
        - {label: Drift of the reference, half_width: 0.005 K, source: drift}
        - {label: Read-out of the reference, half_width: 0.001 K}
        - {label: Stability of the bath, half_width: 0.005 K}
        - {label: Uniformity of the bath, half_width: 0.005 K}
        - {label: Self-heating and immersion, half_width: 0.003 K}
  coverage: {k: 2}
