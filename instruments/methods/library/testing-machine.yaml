format: 1
code: M-FTM
title: Force testing machines
field: Force
measurand: Force
method: >-
  Comparison with a force-proving instrument at constant indicated forces, after ISO 7500-1, in three increasing series.
  The error is the mean relative error q, (indicated − reference)/reference. Each range and direction has a table of its own.
basis: >-
  The standard itself was not read, and no published example was seen. The method was compared with one made-up case only.
  The formulas for q, a and v and the limits of the classes follow one lab's public workbook, seen second-hand. The series,
  b, f₀ and the budget are from memory, and that workbook's budget differs in detail, so check these first. Not covered are
  the general inspection, accessories, series at constant reference forces, the rules for forces below 20 % of the range,
  and whether the proving instrument's own class suffices. Its readings are typed as forces, and are corrected by its
  certificate, which must give relative errors in %.

values:
  direction:
    label: Direction
    options: {tension: Tension, compression: Compression}
  capacity: {label: Capacity of the range, unit: point}
  zero_resolution: {label: "Resolution at zero, if it differs", unit: point, optional: yes}
  decreasing:
    label: Decreasing series
    default: one_way
    options: {one_way: Not measured, both_ways: Measured}
  asked:
    label: Class asked for
    # In the order of the table's rows.
    options: {class_05: "0.5", class_1: "1", class_2: "2", class_3: "3", unasked: None}

tables:
  # Classes 0.5, 1, 2 and 3.
  classes:
    q_limit: [0.5 %, 1 %, 2 %, 3 %]
    b_limit: [0.5 %, 1 %, 2 %, 3 %]
    v_limit: [0.75 %, 1.5 %, 3 %, 4.5 %]
    f0_limit: [0.05 %, 0.1 %, 0.2 %, 0.3 %]
    a_limit: [0.25 %, 0.5 %, 1 %, 1.5 %]

tests:
  zero:
    title: Indication at zero after each series
    hint: The fourth is for the decreasing series.
    columns:
      F_0: {label: After series, unit: point, count: 4, least: 3}

points:
  unit: kN
  result: q
  least: 5
  hint: >-
    Each point is the force that the machine indicates, from 20 to 100 % of the range. Turn the reference by 120° between series.
    Name the direction under Parameters too, so that a standard's table for the other one is refused.
  limit: row(q_limit, asked_row)
  columns:
    F: {label: Reference ↑, unit: point, count: 3}
    F_down: {label: Reference ↓, unit: point, optional: yes, when: both_ways}

figures:
  reference: F*(1 + c)
  errors: (point - reference)/reference
  is_top: point >= largest(point)
  class_reached: >-
    max(class_of(q_mean, q_limit), class_of(b, b_limit), class_of(v, v_limit), class_of(f0, f0_limit), class_of(a, a_limit))

results:
  asked_row: {label: Class asked for, formula: asked, when: 1 - unasked, words: ["0.5", "1", "2", "3"]}
  mean_reference: {label: Mean corrected reference, formula: mean(reference), unit: point, step: U*point/10}
  q_mean: {label: Error q, formula: mean(errors), unit: "%", step: "[0.01 %]"}
  b: {label: Repeatability b, formula: range(errors), unit: "%", step: "[0.01 %]"}
  v: {label: Reversibility v, formula: (last(F) - F_down)/mean(F), unit: "%", step: "[0.01 %]"}
  a: {label: Resolution a, formula: resolution/point, unit: "%", step: "[0.001 %]"}
  class_at_force: {label: Class, formula: class_reached, words: ["0.5", "1", "2", "3", none]}
  class_of_range: {label: Class reached, formula: largest(class_reached), words: ["0.5", "1", "2", "3", none]}
  lowest: {label: From, formula: smallest(point), unit: point, step: resolution}
  highest: {label: Up to, formula: largest(point), unit: point, step: resolution}
  # The class's own limit holds for q too, whatever permissible error is typed.
  worst_q: {label: Error q, formula: farthest(q_mean), unit: "%", step: "[0.01 %]", limit: "row(q_limit, asked_row)"}
  worst_b: {label: Repeatability b, formula: largest(b), unit: "%", step: "[0.01 %]", upper: "row(b_limit, asked_row)"}
  worst_v: {label: Reversibility v, formula: farthest(v), unit: "%", step: "[0.01 %]", when: both_ways, limit: "row(v_limit, asked_row)"}
  f0: {label: Zero error f₀, formula: first(farthest(F_0))/capacity, unit: "%", step: "[0.001 %]", limit: "row(f0_limit, asked_row)"}
  worst_a: {label: Resolution a, formula: largest(a), unit: "%", step: "[0.001 %]", upper: "row(a_limit, asked_row)"}

requires:
  - {that: point > 0, at: points, say: "Type the size of each force without its sign, and leave zero out."}
  - {that: change(point) > 0, at: points, say: "List the forces in increasing order, each once."}
  - {that: F > 0, at: F, say: Type the size of each force without its sign.}
  - {that: F_down > 0, at: F_down, say: Type the size of each force without its sign.}
  - {that: one_way + is_top + given(F_down) > 0, at: F_down, say: The decreasing series needs a reading at each force below the largest.}
  - {that: zero_resolution > 0, at: zero_resolution, say: A resolution is greater than zero.}
  - {that: highest <= capacity, at: capacity, say: The largest force lies above the capacity of the range.}
  - {that: (1 - unasked)*lowest <= 0.2*capacity, at: points, say: A class needs a force at or below 20 % of the range.}
  - {that: (1 - unasked)*capacity <= highest, at: points, say: A class needs a force at the capacity of the range.}

layout:
  - title: Classification
    note: The uncertainty does not enter the class.
    show: [direction, capacity, lowest, highest, decreasing, asked_row, class_of_range]
  - {title: Largest relative errors of the range, show: [worst_q, worst_b, worst_v, f0, worst_a]}
  - {title: Relative errors at each force, show: [point, mean_reference, q_mean, b, v, a, class_at_force]}
  - {title: Readings of the reference, show: [point, F, F_down]}
  - {title: Indication at zero, show: [F_0]}

inputs:
  q_i: errors
  c: {source: standard, slot: Force-proving instrument, gives: correction}
  c_0: c
  a_F: a
  a_Z: otherwise(zero_resolution, resolution)/point

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Relative error of a force testing machine
  # The errors are corrected already: c_0 takes back the value of c, and leaves its uncertainty.
  model: q = q_i + dq - (c - c_0) - dc
  results:
    q: {unit: "%"}
  inputs:
    q_i: {readings: [0.26, 0.31, 0.28], unit: "%", description: Relative error of each series}
    dq:
      value: 0 %
      uncertainty:
        - {label: Resolution under load, resolution: a_F}
        - {label: Resolution at zero, resolution: a_Z}
    c: {value: 0 %, description: Relative correction of the proving instrument}
    c_0: {value: 0 %}
    dc:
      value: 0 %
      uncertainty:   # LAB: what the proving instrument adds in use, beside its certificate
        - {label: Drift of the reference, half_width: 0.05 %}
        - {label: Temperature of the reference, half_width: 0.01 %}
        - {label: Interpolation of the reference, half_width: 0.02 %}
    a_F: {value: 0.02 %}
    a_Z: {value: 0.02 %}
  coverage: {k: 2}
