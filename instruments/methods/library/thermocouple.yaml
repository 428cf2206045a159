format: 1
code: M-TC
title: Thermocouples
field: Temperature
measurand: Temperature
method: >-
  Comparison with a reference thermometer in a furnace or bath, after EURAMET cg-8. The value is the emf at the nominal
  temperature, with the reference junction at 0 °C. The reference functions are those of IEC 60584-1.
basis: >-
  Neither the guide nor the standard was read. With its terms and sensitivities put in, the budget gives example S5 of EA-4/02 M:2022.
  The table agrees with an NPL certificate for a type R. Both were seen second-hand. The fit was compared with made-up figures only.
  No classes are included: type their two parts. The term for inhomogeneity is the lab's to measure or estimate.

values:
  kind:
    label: Type
    options: {type_B: B, type_E: E, type_J: J, type_K: K, type_N: N, type_R: R, type_S: S, type_T: T}
  junction: {label: Temperature of the reference junction, unit: °C, default: "0"}
  inhomogeneity: {label: Standard uncertainty from inhomogeneity, unit: K}
  limit_fixed: {label: "Limit: the larger of", unit: K, optional: yes}
  limit_share: {label: "Limit: and this share of |t|", unit: "%", optional: yes}
  curve:
    label: Deviation function
    options: {through_zero: Zero at 0 °C, with_constant: With a constant, no_fit: None}
  degree: {label: Its highest power, default: "2", when: 1 - no_fit}

tests:
  table:
    title: Temperatures for the table
    hint: Optional. The certificate gives the fitted emf at each.
    when: 1 - no_fit
    least: 0
    most: 200
    columns: {t_table: {label: Temperature, unit: °C}}
  inverse_table:
    title: Voltages for the table
    hint: Optional. The certificate gives the fitted temperature for each.
    when: 1 - no_fit
    least: 0
    most: 200
    columns: {V_table: {label: Emf, unit: µV}}

points:
  unit: °C
  result: V
  states: value
  # The emf is no straight line between the points.
  interpolates: no
  columns:
    t_read: {label: Reference thermometer, unit: point}
    V_read: {label: Emf, unit: µV, count: 5, least: 1}

figures:
  x: point/[1 K]
  highest: otherwise(degree, 0)
  factors: >-
    fit(deviation/[1 µV], with_constant, if(highest >= 1, x, 0), if(highest >= 2, x^2, 0),
    if(highest >= 3, x^3, 0), if(highest >= 4, x^4, 0))
  f0: row(factors, 1)
  f1: row(factors, 2)
  f2: row(factors, 3)
  f3: row(factors, 4)
  f4: row(factors, 5)
  x_table: t_table/[1 K]

results:
  deviation: {label: E − E_ref, formula: "result - thermocouple_emf(kind, point)", unit: µV, step: U/10}
  seebeck: {label: dE_ref/dt, formula: "thermocouple_slope(kind, point)", unit: µV/K}
  U_t: {label: U, formula: U/abs(seebeck), unit: K, digits: 2}
  error:
    label: Error
    formula: thermocouple_t(kind, result, 0, 0, 0, 0, 0) - point
    unit: K
    step: U_t/10
    limit: max(limit_fixed, limit_share*abs(point))
    U: U_t
  residual:
    {label: Residual of the fit, formula: "deviation - (f0 + f1*x + f2*x^2 + f3*x^3 + f4*x^4)*[1 µV]", unit: µV, step: U/10, when: 1 - no_fit}
  c0: {label: c₀, formula: "f0*[1 µV]", unit: µV, digits: 7, when: with_constant}
  c1: {label: c₁, formula: "f1*[1 µV/K]", unit: µV/K, digits: 7, when: highest >= 1}
  c2: {label: 10³·c₂, formula: "1e3*f2*[1 µV/K^2]", unit: µV/K^2, digits: 7, when: highest >= 2}
  c3: {label: 10⁶·c₃, formula: "1e6*f3*[1 µV/K^3]", unit: µV/K^3, digits: 7, when: highest >= 3}
  c4: {label: 10⁹·c₄, formula: "1e9*f4*[1 µV/K^4]", unit: µV/K^4, digits: 7, when: highest >= 4}
  t_from: {label: Valid from, formula: smallest(point), unit: °C, step: "[0.001 K]", when: 1 - no_fit}
  t_to: {label: Valid to, formula: largest(point), unit: °C, step: "[0.001 K]", when: 1 - no_fit}
  V_at:
    label: Emf
    formula: thermocouple_emf(kind, t_table) + (f0 + f1*x_table + f2*x_table^2 + f3*x_table^3 + f4*x_table^4)*[1 µV]
    unit: µV
    step: smallest(U)/10
  t_at: {label: Temperature, formula: "thermocouple_t(kind, V_table, f0, f1, f2, f3, f4)", unit: °C, step: smallest(U_t)/10}

requires:
  - {that: "abs(t_read + c_s - point) <= [2 K]", at: t_read, say: The furnace is more than 2 K from the point. Change the point.}
  - {that: "abs(degree - max(1, min(4, round(degree))))*(1 - no_fit) <= 0", at: degree, say: "The highest power is 1, 2, 3 or 4."}
  - {that: count(point) > highest + with_constant, at: points, say: A fit needs more points than coefficients.}
  - {that: inhomogeneity >= 0, at: inhomogeneity, say: An uncertainty is not negative.}
  - {that: "max(t_from - t_table, t_table - t_to) <= 0", at: t_table, say: The curve holds from the lowest point to the highest.}
  - {that: "max(t_from - t_at, t_at - t_to) <= [0.5 K]", at: V_table, say: The curve holds from the lowest point to the highest.}

layout:
  - {title: Deviation from the reference function, show: [point, deviation, seebeck, error, U_t, residual]}
  - title: Deviation function
    note: E = E_ref(t) + c₀ + c₁·t + c₂·t² + …, with t in °C. Fitted by unweighted least squares.
    show: [c0, c1, c2, c3, c4, t_from, t_to]
  - {title: Thermocouple, show: [kind, junction, inhomogeneity]}
  - {title: Emf by the coefficients, annex: yes, show: [t_table, V_at]}
  - {title: Temperature by the coefficients, annex: yes, show: [V_table, t_at]}

inputs:
  t_n: {source: point}
  t_s: t_read
  c_s: {source: standard, slot: Reference thermometer, gives: correction, at: t_s, measurand: Temperature}
  V_x: mean(V_read)
  c_V: {source: standard, slot: Voltmeter, gives: correction, at: V_x, measurand: DC voltage}
  u_rep: otherwise(sd(V_read), 0)/sqrt(count(V_read))
  V_0: thermocouple_emf(kind, junction)
  S: seebeck
  S_0: thermocouple_slope(kind, junction)
  u_inh: inhomogeneity

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Emf of a thermocouple
  model: V = V_x + c_V + dV + V_0 + S_0*dt_0 + S*(t_n - (t_s + c_s + dt) + dt_x)
  results:
    V: {unit: µV}
  inputs:
    V_x: {value: 36248 µV, description: Mean reading, uncertainty: [{label: Repeatability, standard: u_rep, type: A}]}
    u_rep: {value: 1 µV}
    c_V: {value: 0 µV, description: Correction of the voltmeter}
    dV:
      value: 0 µV
      uncertainty:   # LAB
        - {label: Last digit of the voltmeter, half_width: 0.5 µV}
        - {label: Parasitic voltages, half_width: 2 µV}
        - {label: Extension leads, half_width: 5 µV}
    V_0: {value: 0 µV, description: Emf of the reference junction}
    S_0: {value: 26 µV/K, description: Sensitivity at the reference junction}
    dt_0: {value: 0 K, temperature: difference, uncertainty: [{label: Reference junction, half_width: 0.1 K}]}   # LAB
    S: {value: 39 µV/K, description: Sensitivity}
    t_n: {value: 1000 °C, temperature: point, description: Nominal temperature}
    t_s: {value: 1000 °C, temperature: point, description: Reading of the reference}
    c_s: {value: 0 K, temperature: difference, description: Correction of the reference}
    dt:
      value: 0 K
      temperature: difference
      uncertainty:   # LAB
        - {label: Drift of the reference, half_width: 0.3 K, source: drift}
        - {label: Read-out of the reference, half_width: 0.1 K}
        - {label: Stability of the furnace, half_width: 0.2 K}
        - {label: Uniformity of the furnace, half_width: 1 K}
    dt_x: {value: 0 K, temperature: difference, uncertainty: [{label: Inhomogeneity, standard: u_inh}]}
    u_inh: {value: 0.5 K, temperature: difference}
  coverage: {k: 2}
