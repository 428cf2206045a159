format: 1
code: M-PRT
title: Industrial platinum thermometers
field: Temperature
measurand: Temperature
method: >-
  Comparison with a reference thermometer in a bath. The value is the resistance at the nominal temperature.
  The curve and the classes are those of IEC 60751.
basis: >-
  The standard itself was not read. Its curve agrees with table values as they were remembered, and its classes and their ranges
  are second-hand. The fit was compared with made-up figures only, and with no published example. The budget is a convention.

values:
  R_nominal: {label: Nominal resistance at 0 °C, unit: Ω, default: "100"}
  current: {label: Measuring current, unit: mA, default: "1"}
  tolerance:
    label: Tolerance class
    options: {class_AA: AA, class_A: A, class_B: B, class_C: C, no_class: None}
  element:
    label: Element
    when: 1 - no_class
    options: {wire: Wire wound, film: Film}
  curve:
    label: Fitted coefficients
    options: {without_C: "R₀, A and B", with_C: "R₀, A, B and C", no_fit: None}

tables:
  classes:
    class_offset: [0.1 K, 0.15 K, 0.3 K, 0.6 K]
    class_share: ["0.0017", "0.002", "0.005", "0.01"]
    wire_from: [-50 °C, -100 °C, -196 °C, -196 °C]
    wire_to: [250 °C, 450 °C, 600 °C, 600 °C]
    film_from: [0 °C, -30 °C, -50 °C, -50 °C]
    film_to: [150 °C, 300 °C, 500 °C, 600 °C]

tests:
  table:
    title: Temperatures for the table
    hint: Optional. The certificate gives the fitted resistance at each.
    when: 1 - no_fit
    least: 0
    most: 200
    columns: {t_table: {label: Temperature, unit: °C}}
  inverse_table:
    title: Resistances for the table
    hint: Optional. The certificate gives the fitted temperature for each.
    when: 1 - no_fit
    least: 0
    most: 200
    columns: {R_table: {label: Resistance, unit: Ω}}

points:
  unit: °C
  result: R
  states: value
  hint: A fitted curve gives the sensitivity, so results show once all points are typed. To use the item as a standard, also choose “Fit a function”.
  columns:
    t_read: {label: Reference thermometer, unit: point}
    R_read: {label: Resistance, unit: Ω, count: 5, least: 1}

figures:
  t_bath: t_read + c_s
  x_bath: t_bath/[1 K]
  as_read: fit(mean(R_read)/[1 Ω], 1, x_bath, x_bath^2, with_C*min(x_bath, 0)^3*(x_bath - 100))
  sensitivity: >-
    if(no_fit > 0, R_nominal*iec60751_slope(point),
    [1 Ω]*cvd_slope(point, row(as_read, 2), row(as_read, 3), row(as_read, 4)))
  x: point/[1 K]
  factors: fit(result/[1 Ω], 1, x, x^2, with_C*min(x, 0)^3*(x - 100))
  a: row(factors, 2)/row(factors, 1)
  b: row(factors, 3)/row(factors, 1)
  c: row(factors, 4)/row(factors, 1)
  class_limit: if(no_class > 0, 0, row(class_offset, tolerance) + row(class_share, tolerance)*abs(point))
  class_from: if(wire > 0, row(wire_from, tolerance), row(film_from, tolerance))
  class_to: if(wire > 0, row(wire_to, tolerance), row(film_to, tolerance))

results:
  U_t: {label: U, formula: U/sensitivity, unit: K, digits: 2}
  deviation: {label: Deviation from IEC 60751, formula: iec60751_t(result/R_nominal) - point, unit: K, step: U_t/10, when: no_class}
  error:
    {label: Deviation from IEC 60751, formula: iec60751_t(result/R_nominal) - point, unit: K, step: U_t/10, when: 1 - no_class, limit: class_limit, U: U_t}
  residual: {label: Residual of the fit, formula: "(result - R0*cvd_w(point, a, b, c))/sensitivity", unit: mK, step: U_t/10, when: 1 - no_fit}
  R0: {label: R₀, formula: "row(factors, 1)*[1 Ω]", unit: Ω, digits: 9, when: 1 - no_fit}
  A: {label: 10³·A, formula: "1e3*a/[1 K]", unit: 1/K, digits: 8, when: 1 - no_fit}
  B: {label: 10⁷·B, formula: "1e7*b/[1 K^2]", unit: 1/K^2, digits: 7, when: 1 - no_fit}
  C: {label: 10¹²·C, formula: "1e12*c/[1 K^4]", unit: 1/K^4, digits: 6, when: with_C}
  t_from: {label: Valid from, formula: smallest(point), unit: °C, step: "[0.001 K]", when: 1 - no_fit}
  t_to: {label: Valid to, formula: largest(point), unit: °C, step: "[0.001 K]", when: 1 - no_fit}
  R_at: {label: Resistance, formula: "R0*cvd_w(t_table, a, b, c)", unit: Ω, step: smallest(U)/10}
  slope_at: {label: dR/dt, formula: "R0*cvd_slope(t_table, a, b, c)", unit: Ω/K, digits: 4}
  t_at: {label: Temperature, formula: "cvd_t(R_table/R0, a, b, c)", unit: °C, step: smallest(U_t)/10}

requires:
  - {that: R_nominal > 0, at: R_nominal, say: A resistance is greater than zero.}
  - {that: "abs(t_bath - point) <= [0.5 K]", at: t_read, say: The bath is more than 0.5 K from the point. Change the point.}
  - {that: "abs(mean(R_read)/R_nominal/iec60751_w(point) - 1) <= 0.25", at: R_nominal, say: The readings do not fit this nominal resistance.}
  - {that: "count(point) >= (1 - no_fit)*(4 + with_C)", at: points, say: A fit needs more points than coefficients.}
  - {that: "if(with_C > 0, smallest(point), [-20 K]) <= [-20 K]", at: curve, say: C needs a point at −20 °C or below.}
  - {that: "if(no_class > 0, 0, max(class_from - point, point - class_to)) <= [0.5 K]", at: points, say: The class does not hold at this temperature for such an element.}
  - {that: "max(t_from - t_table, t_table - t_to) <= 0", at: t_table, say: The curve holds from the lowest point to the highest.}
  - {that: "max(t_from - t_at, t_at - t_to) <= [0.05 K]", at: R_table, say: The curve holds from the lowest point to the highest.}

layout:
  - {title: Results as temperatures, show: [point, deviation, error, U_t, residual]}
  - title: Callendar–Van Dusen coefficients
    note: R = R₀·[1 + A·t + B·t² + C·(t − 100 °C)·t³], with C only below 0 °C. Fitted by unweighted least squares.
    show: [R0, A, B, C, t_from, t_to]
  - {title: Thermometer, show: [R_nominal, current, tolerance, element]}
  - {title: Resistance by the coefficients, annex: yes, show: [t_table, R_at, slope_at]}
  - {title: Temperature by the coefficients, annex: yes, show: [R_table, t_at]}

inputs:
  t_n: {source: point}
  t_s: t_read
  c_s: {source: standard, slot: Reference thermometer, gives: correction, at: t_s, measurand: Temperature}
  R_x: mean(R_read)
  c_R: {source: standard, slot: Resistance meter, gives: correction, at: R_x, measurand: Resistance}
  u_rep: otherwise(sd(R_read), 0)/sqrt(count(R_read))
  S: sensitivity

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Resistance of a platinum thermometer
  model: R = R_x + c_R + dR + S*(t_n - (t_s + c_s + dt))
  results:
    R: {unit: Ω}
  inputs:
    R_x: {value: 138.5 Ω, description: Mean reading, uncertainty: [{label: Repeatability, standard: u_rep, type: A}]}
    u_rep: {value: 0.0002 Ω}
    c_R: {value: 0 Ω, description: Correction of the meter}
    dR: {value: 0 Ω, uncertainty: [{label: Read-out of the item, half_width: 0.0005 Ω}]}   # LAB
    S: {value: 0.38 Ω/K, description: Sensitivity}
    t_n: {value: 100 °C, temperature: point, description: Nominal temperature}
    t_s: {value: 100 °C, temperature: point, description: Reading of the reference}
    c_s: {value: 0 K, temperature: difference, description: Correction of the reference}
    dt:
      value: 0 K
      temperature: difference
      uncertainty:   # LAB: a term with a source is common to all points
        - {label: Drift of the reference, half_width: 0.005 K, source: drift}
        - {label: Read-out of the reference, half_width: 0.001 K}
        - {label: Stability of the bath, half_width: 0.005 K}
        - {label: Uniformity of the bath, half_width: 0.005 K}
        - {label: Self-heating and immersion, half_width: 0.003 K}
        - {label: Hysteresis, half_width: 0.005 K}
  coverage: {k: 2}
