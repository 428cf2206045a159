format: 1
code: M-TOR
title: Hand torque tools
field: Torque
measurand: Torque
method: >-
  Comparison with a torque measuring device, after ISO 6789-2. The error is the mean relative error of the readings,
  (target − reference)/reference, and U is the relative expanded uncertainty W. Each direction has a table of its own.
basis: >-
  The standard itself was not read, and no published example was seen. The method follows one lab's public workbook and an annex
  as it was remembered. They differ in four places, so check these first: W′ takes the size of the mean error, W′ includes the
  device's largest error, an indicating tool counts its resolution twice, and the variation with the loading point is not halved.
  Each reading is judged against the permissible error that is typed. The device's certificate must give relative errors, in %.

values:
  tool:
    label: Kind of tool
    options: {indicating: Indicating, setting: Setting with a scale, fixed: Setting without a scale}
  direction:
    label: Direction
    options: {clockwise: Clockwise, anticlockwise: Anticlockwise}
  known_rep: {label: "Reproducibility, if known for the model", unit: point, optional: yes, when: 1 - fixed}
  known_od: {label: "Output drive, if known", unit: point, optional: yes}
  known_int: {label: "Interface, if known", unit: point, optional: yes}
  known_l: {label: "Loading point, if known", unit: point, optional: yes}

tests:
  test_rep:
    title: Reproducibility
    hint: At the lowest target. Four sequences, with the tool taken off between them.
    when: (1 - fixed)*(1 - given(known_rep))
    least: 4
    most: 4
    columns:
      X_rep: {label: Reference, unit: point, count: 5}
  test_od:
    title: Output drive
    hint: At the lowest target. Four positions, or six for a hexagon.
    when: 1 - given(known_od)
    least: 4
    most: 6
    columns:
      X_od: {label: Reference, unit: point, count: 10}
  test_int:
    title: Interface
    hint: At the lowest target. Four positions.
    when: 1 - given(known_int)
    least: 4
    most: 6
    columns:
      X_int: {label: Reference, unit: point, count: 10}
  test_l:
    title: Loading point
    hint: At the lowest target.
    when: 1 - given(known_l)
    rows: [10 mm short of it, 10 mm beyond it]
    columns:
      X_l: {label: Reference, unit: point, count: 10}

points:
  unit: N·m
  result: a
  hint: The reference's readings at each target, after three preloads. The targets are the lowest marked value, 60 % and 100 %.

figures:
  tolerance: min(-lower_limit, upper_limit)
  # 1 where there are three different points, of which the lowest is at most half the highest.
  three_levels: if(smallest(point) <= largest(point)/2, largest(if(min(point - smallest(point), largest(point) - point) > 0, 1, 0)), 0)

results:
  mean_reference: {label: Mean reference, formula: mean(X_r), unit: point, step: U*point/10}
  a_s: {label: Error of single reading, formula: (point - X_r)/X_r, unit: "%", step: "[0.01 %]", lower: lower_limit, upper: upper_limit, U: U}
  b_re: {label: Standard deviation, formula: sd(X_r), unit: point, digits: 2}
  b_rep: {label: Reproducibility, formula: "otherwise(known_rep, range(mean(X_rep)))", unit: point}
  b_od: {label: Output drive, formula: "otherwise(known_od, range(mean(X_od)))", unit: point}
  b_int: {label: Interface, formula: "otherwise(known_int, range(mean(X_int)))", unit: point}
  b_l: {label: Loading point, formula: "otherwise(known_l, first(mean(X_l)) - last(mean(X_l)))", unit: point}
  b_ep: {label: Largest error of the device, formula: -farthest(c), unit: "%", digits: 2}
  W_device: {label: Uncertainty interval of the device, formula: abs(b_ep) + 2*largest(u(c)), unit: "%", digits: 2}
  W_prime: {label: Uncertainty interval W′, formula: abs(result) + U + abs(b_ep), unit: "%", step: U/10}

requires:
  - {that: X_r > 0, at: X_r, say: Type the size of each torque without its sign.}
  - {that: abs(b_ep) <= tolerance/4, at: points, say: The device's error is more than a quarter of the tool's permissible error.}
  - that: fixed + three_levels > 0
    at: points
    say: A tool with a scale needs three targets, such as its lowest marked value, 60 % and 100 %.

layout:
  - {title: Readings of the reference, show: [point, X_r, mean_reference, b_re, W_prime]}
  - {title: Relative error of each reading, show: [point, a_s]}
  - {title: Tool and variations, show: [tool, direction, b_rep, b_od, b_int, b_l, b_ep, W_device]}

inputs:
  X_r: {source: readings, count: 5}
  c: {source: standard, slot: Torque measuring device, gives: correction}
  c_0: c
  X_0: mean(X_r)
  a_0: mean(a_s)
  r: if(fixed > 0, 0, resolution*sqrt(1 + indicating))
  v_rep: abs(otherwise(b_rep, 0))
  v_od: abs(b_od)
  v_int: abs(b_int)
  v_l: abs(b_l)

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Relative error of a hand torque tool
  # The standard corrects nothing: X_0 and c_0 take back the values of X_r and c, and leave their uncertainties.
  model: a = a_0 - (X_r - X_0 + dX)/X_0 - (c - c_0)
  results:
    a: {unit: "%"}
  inputs:
    a_0: {value: -0.65 %, description: Mean relative error of the readings}
    X_r: {readings: [10.04, 10.07, 10.07, 10.09, 10.08], unit: N·m, description: Reference}
    X_0: {value: 10.07 N·m}
    c: {value: 0.1 %, description: Relative correction of the device}
    c_0: {value: 0.1 %}
    dX:
      value: 0 N·m
      uncertainty:
        - {label: Resolution, resolution: r}
        - {label: Reproducibility, resolution: v_rep}
        - {label: Output drive, resolution: v_od}
        - {label: Interface, resolution: v_int}
        - {label: Loading point, resolution: v_l}
    r: {value: 0.014 N·m}
    v_rep: {value: 0.1 N·m}
    v_od: {value: 0.14 N·m}
    v_int: {value: 0.03 N·m}
    v_l: {value: 0.09 N·m}
  coverage: {k: 2}
