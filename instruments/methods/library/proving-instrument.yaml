format: 1
code: M-FPI
title: Force-proving instruments
field: Force
measurand: Force
method: >-
  Loading in a force standard machine in three positions, after ISO 376. The result is the mean deflection of the series
  X1, X3 and X5, and its uncertainty holds for increasing forces. Each direction has a table of its own.
basis: >-
  The standard itself was not read, and no published example was seen. The method was compared with one made-up case only.
  Its formulas and limits follow one national lab's workbook, seen second-hand as a program. From memory, and to be checked
  first, are the 8 forces, f₀, c, the temperature term, the least force of a class (also 2 % of the largest, for a class asked
  for), that a class covers the upper half, and what cases C and D test. Not covered are cases A and B, the fit of U against
  force, the uncertainty for decreasing forces, and the overload test. The machine's certificate must give relative errors
  in %, by which the mean deflections are reduced to the nominal forces. For another output than mV/V, replace that unit throughout.

values:
  direction:
    label: Direction
    options: {tension: Tension, compression: Compression}
  use:
    label: Case
    options: {case_C: "C, increasing forces", case_D: "D, increasing and decreasing forces"}
  asked:
    label: Class asked for
    # In the order of the table's rows.
    options: {class_00: "00", class_05: "0.5", class_1: "1", class_2: "2", unasked: None}
  asked_from: {label: "From which force, if not the smallest", unit: point, optional: yes, when: 1 - unasked}
  degree:
    label: Degree of the equation
    default: cubic
    options: {linear: "1", quadratic: "2", cubic: "3"}
  output_step: {label: Resolution of the output, unit: result}
  K: {label: Temperature coefficient of the output, unit: "%/K"}
  delta_T: {label: Range of the temperature during the work, unit: K}

tables:
  # Classes 00, 0.5, 1 and 2.
  classes:
    b_limit: [0.05 %, 0.1 %, 0.2 %, 0.4 %]
    b_prime_limit: [0.025 %, 0.05 %, 0.1 %, 0.2 %]
    fc_limit: [0.025 %, 0.05 %, 0.1 %, 0.2 %]
    f0_limit: [0.012 %, 0.025 %, 0.05 %, 0.1 %]
    v_limit: [0.07 %, 0.15 %, 0.3 %, 0.5 %]
    creep_limit: [0.025 %, 0.05 %, 0.1 %, 0.2 %]
    machine_limit: [0.01 %, 0.02 %, 0.05 %, 0.1 %]
    # A least force of 4000, 2000, 1000 and 500 times the resolution.
    r_limit: [0.025 %, 0.05 %, 0.1 %, 0.2 %]

tests:
  zero:
    title: Output at zero
    rows: [X1, X2, X3 and X4, X5 and X6]
    columns:
      before: {label: Before, unit: result}
      after: {label: After, unit: result}
  creep_test:
    title: Creep
    hint: The output after the largest force was applied or removed.
    columns:
      at_30: {label: After 30 s, unit: result}
      at_300: {label: After 300 s, unit: result}

points:
  unit: kN
  result: X
  states: value
  least: 8
  hint: >-
    Type the outputs as read, with zero left out. The decreasing series are needed in case D, below the largest force.
    Name the direction under Parameters too, so that a standard's table for the other one is refused.
  columns:
    X1: {label: X1 ↑ 0°, unit: result}
    X2: {label: X2 ↑ 0°, unit: result}
    X3: {label: X3 ↑ 120°, unit: result}
    X4: {label: X4 ↓ 120°, unit: result, optional: yes}
    X5: {label: X5 ↑ 240°, unit: result}
    X6: {label: X6 ↓ 240°, unit: result, optional: yes}

figures:
  d1: X1 - row(before, 1)
  d2: X2 - row(before, 2)
  d3: X3 - row(before, 3)
  d5: X5 - row(before, 4)
  turned: side_by_side(d1, d3, d5)
  deflection: mean(turned)/(1 + c)
  top: largest(point)
  is_top: point >= top
  X_N: abs(last(deflection))
  r: output_step*top/X_N
  reversal: (abs((X4 - X3)/d3) + abs((X6 - X5)/d5))/2
  W_machine: 2*u(c)
  start: otherwise(asked_from, smallest(point))
  # The last force from which a range still covers the upper half.
  half: largest(if(point <= top/2, point, 0))
  either_case: >-
    max(class_of(b, b_limit), class_of(b_prime, b_prime_limit), class_of(fc, fc_limit), class_of(f0, f0_limit),
    class_of(W_machine, machine_limit), class_of(r/point, r_limit))
  class_C: largest_from(max(either_case, class_of(creep, creep_limit)), point, min(point, half))
  class_D: largest_from(max(either_case, class_of(v, v_limit)), point, min(point, half))
  has_both_ways: smallest(max(is_top, given(reversal)))

results:
  asked_row: {label: Class asked for, formula: asked, when: 1 - unasked, words: ["00", "0.5", "1", "2"]}
  lowest: {label: From, formula: start, unit: point, step: r}
  highest: {label: Up to, formula: top, unit: point, step: r}
  class_of_range:
    label: Class reached
    formula: largest_from(if(case_C > 0, class_C, class_D), point, start)
    words: ["00", "0.5", "1", "2", none]
  from_C: {label: Case C, formula: class_C, words: ["00", "0.5", "1", "2", none]}
  from_D: {label: Case D, formula: class_D, when: has_both_ways, words: ["00", "0.5", "1", "2", none]}
  X_mean: {label: Mean deflection, formula: deflection, unit: result, step: output_step}
  X_a: {label: By the equation, formula: "fit_through_zero(point, deflection, degree)", unit: result, step: output_step}
  W: {label: Uncertainty W, formula: U/abs(result), unit: "%", digits: 2}
  b: {label: Reproducibility b, formula: range(turned)/abs(mean(turned)), unit: "%", step: "[0.001 %]"}
  b_prime: {label: Repeatability b′, formula: 2*abs((d2 - d1)/(d1 + d2)), unit: "%", step: "[0.001 %]"}
  fc: {label: Interpolation fc, formula: (deflection - X_a)/X_a, unit: "%", step: "[0.001 %]"}
  v: {label: Reversibility v, formula: "if(is_top*has_both_ways > 0, otherwise(reversal, 0), reversal)", unit: "%", step: "[0.001 %]"}
  worst_b: {label: Reproducibility b, formula: "largest_from(b, point, start)", unit: "%", step: "[0.001 %]", upper: "row(b_limit, asked_row)"}
  worst_b_prime:
    {label: Repeatability b′, formula: "largest_from(b_prime, point, start)", unit: "%", step: "[0.001 %]", upper: "row(b_prime_limit, asked_row)"}
  worst_fc:
    {label: Interpolation fc, formula: "largest_from(abs(fc), point, start)", unit: "%", step: "[0.001 %]", upper: "row(fc_limit, asked_row)"}
  worst_v:
    {label: Reversibility v, formula: "largest_from(v, point, start)", unit: "%", step: "[0.001 %]", when: case_D, upper: "row(v_limit, asked_row)"}
  f0: {label: Zero error f₀, formula: largest(abs(after - before))/X_N, unit: "%", step: "[0.001 %]", upper: "row(f0_limit, asked_row)"}
  creep: {label: Creep c, formula: first(abs(at_300 - at_30))/X_N, unit: "%", step: "[0.001 %]"}
  worst_creep: {label: Creep c, formula: creep, unit: "%", step: "[0.001 %]", when: case_C, upper: "row(creep_limit, asked_row)"}
  worst_r: {label: Resolution over the least force, formula: r/start, unit: "%", digits: 2, upper: "row(r_limit, asked_row)"}
  worst_machine: {label: Uncertainty of the applied force, formula: "largest_from(W_machine, point, start)", unit: "%", digits: 2}
  # Each is printed finely enough to move the curve by less than a tenth of the resolution.
  A1: {label: A₁, formula: "coefficient_through_zero(point, deflection, degree, 1)", unit: (mV/V)/kN, step: output_step/top/100}
  A2: {label: A₂, formula: "coefficient_through_zero(point, deflection, degree, 2)", unit: (mV/V)/kN^2, step: output_step/top^2/100}
  A3: {label: A₃, formula: "coefficient_through_zero(point, deflection, degree, 3)", unit: (mV/V)/kN^3, step: output_step/top^3/100}
  B1: {label: B₁, formula: "coefficient_through_zero(deflection, point, degree, 1)", unit: kN/(mV/V), step: r/X_N/100}
  B2: {label: B₂, formula: "coefficient_through_zero(deflection, point, degree, 2)", unit: kN/(mV/V)^2, step: r/X_N^2/100}
  B3: {label: B₃, formula: "coefficient_through_zero(deflection, point, degree, 3)", unit: kN/(mV/V)^3, step: r/X_N^3/100}

requires:
  - {that: point > 0, at: points, say: "Type the size of each force without its sign, and leave zero out."}
  - {that: change(point) > 0, at: points, say: "List the forces in increasing order, each once."}
  - {that: half > 0, at: points, say: The forces must cover at least the upper half of the range.}
  - {that: output_step > 0, at: output_step, say: A resolution is greater than zero.}
  - {that: delta_T >= 0, at: delta_T, say: A range is not negative.}
  - {that: case_C + is_top + given(X4) > 0, at: X4, say: Case D needs a decreasing reading at each force below the largest.}
  - {that: case_C + is_top + given(X6) > 0, at: X6, say: Case D needs a decreasing reading at each force below the largest.}
  - {that: smallest(abs(point - start)) <= 0, at: asked_from, say: Type one of the calibrated forces.}
  - {that: start <= top/2, at: asked_from, say: A class covers at least the upper half of the range.}
  - {that: (1 - unasked)*0.02*top <= start, at: asked_from, say: A class starts at 2 % of the largest force or above.}
  - {that: "worst_machine <= row(machine_limit, asked_row)", at: asked, say: The machine's uncertainty is too large for this class.}

layout:
  - title: Classification
    note: The uncertainty of the result does not enter the class. That of the applied force does.
    show: [direction, use, lowest, highest, asked_row, class_of_range]
  - {title: Largest relative errors of the range, show: [worst_b, worst_b_prime, worst_fc, worst_v, f0, worst_creep, worst_r, worst_machine]}
  - {title: Relative errors at each force, show: [point, b, b_prime, fc, v, W]}
  - {title: Class from each force up to the largest, show: [point, from_C, from_D]}
  - title: Equation and its inverse
    note: X = A₁·F + A₂·F² + A₃·F³ and F = B₁·X + B₂·X² + B₃·X³, between the smallest and the largest force. A coefficient that is not listed is zero.
    show: [A1, A2, A3, B1, B2, B3]
  - {title: Deflections, show: [point, X_mean, X_a]}
  - {title: Readings, show: [point, X1, X2, X3, X4, X5, X6]}
  - {title: Output at zero, show: [before, after]}
  - {title: Creep and resolution, show: [creep, output_step]}

inputs:
  x: deflection
  c: {source: standard, slot: Force standard machine, gives: correction}
  c_0: c
  w_b: sd(turned)/abs(mean(turned))/sqrt(3)
  w_b_prime: b_prime
  w_r: r/point
  w_creep: creep
  w_zero: f0
  w_T: abs(K*delta_T)
  w_fit: abs((deflection - X_a)/deflection)

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Deflection of a force-proving instrument
  # The deflection is corrected already: c_0 takes back the value of c, and leaves its uncertainty.
  model: X = x*(1 + dx - (c - c_0))
  results:
    X: {unit: mV/V}
  inputs:
    x: {value: 1 mV/V, description: Mean deflection}
    c: {value: 0 %, description: Relative correction of the applied force}
    c_0: {value: 0 %}
    dx:
      value: 0 %
      uncertainty:
        - {label: Reproducibility, standard: w_b, type: A}
        - {label: Repeatability, half_width: w_b_prime}
        - {label: Resolution, half_width: w_r, distribution: triangular}
        - {label: Creep, half_width: w_creep}
        - {label: Zero drift, standard: w_zero}
        - {label: Temperature, resolution: w_T}
        - {label: Interpolation, standard: w_fit}
    w_b: {value: 0.006 %}
    w_b_prime: {value: 0.001 %}
    w_r: {value: 0.001 %}
    w_creep: {value: 0.01 %}
    w_zero: {value: 0.006 %}
    w_T: {value: 0.001 %}
    w_fit: {value: 0.0002 %}
  coverage: {k: 2}
