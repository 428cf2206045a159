format: 1
code: M-CHA
title: Temperature chambers
field: Temperature
measurand: Temperature
method: >-
  The air temperature at the corners and the centre of the useful volume, after DKD-R 5-7. The error is the mean indication less
  the mean at the centre. U holds anywhere inside the volume that the sensors span. Each set point has a table of its own.
basis: >-
  The guide itself was not read, its edition of 2025 was not seen, and the method was compared with no published example. The
  definitions follow public digests of the 2018 edition and of TLAS G-20. The shares for radiation and loading are from memory, and are
  the least sure. The guides set no limits: judging each location's mean and extremes against the set point is a convention.
  Humidity has a method of its own.

values:
  load:
    label: Load
    options: {empty: Empty (method A), loaded: Loaded (method B)}
  load_change: {label: Change at the centre with the load, unit: K, when: loaded}
  radiation_test:
    label: Test of radiation
    options: {S1: "S1, bright and black sensor", S2: "S2, with and without a shield", S3: "S3, wall and air", S4: "S4, not measured"}
  radiation_difference: {label: Difference found, unit: K, when: 1 - S4}

tests:
  log:
    title: Log
    hint: At least 30 rows over 30 minutes, once the chamber is steady. Sensors 1 to 8 are in the corners, and the last is in the centre.
    least: 30
    most: 2000
    columns:
      t: {label: Sensor, unit: point, count: 9}
      shown: {label: Indication, unit: point}

points:
  unit: °C
  result: E
  interpolates: no
  hint: The set point.
  indication: mean(shown)

figures:
  # For more locations, raise the count of t, and add an input and a place in this list for each.
  corrected: t + side_by_side(first(c_1), first(c_2), first(c_3), first(c_4), first(c_5), first(c_6), first(c_7), first(c_8), first(c_9))
  centre: last(corrected)
  by_location: transposed(corrected)
  means: mean(by_location)

results:
  location_mean: {label: Mean, formula: means, unit: point, step: first(U)/10}
  location_error:
    label: Set point less the mean
    formula: first(point) - means
    unit: result
    step: first(U)/10
    lower: first(lower_limit)
    upper: first(upper_limit)
    U: U_centre
  location_lowest: {label: Lowest, formula: smallest(by_location), unit: point, step: U_centre/10}
  location_highest: {label: Highest, formula: largest(by_location), unit: point, step: U_centre/10}
  lowest_error:
    label: Set point less the lowest
    formula: first(point) - location_lowest
    unit: result
    step: U_centre/10
    lower: first(lower_limit)
    upper: first(upper_limit)
    U: U_centre
  highest_error:
    label: Set point less the highest
    formula: first(point) - location_highest
    unit: result
    step: U_centre/10
    lower: first(lower_limit)
    upper: first(upper_limit)
    U: U_centre
  inhomogeneity: {label: Inhomogeneity, formula: largest(abs(means - last(means))), unit: result, digits: 2}
  instability: {label: Instability, formula: largest(abs(centre - mean(centre))), unit: result, digits: 2}
  radiation:
    label: Radiation
    formula: if(S4 > 0, [0.3 K], abs(radiation_difference)*(0.2*S1 + S2 + 0.1*S3))
    unit: result
    digits: 2
  loading: {label: Loading, formula: 0.2*abs(load_change), unit: result, digits: 2}
  U_centre: {label: U at the centre alone, formula: first(k*sqrt(u^2 - inhomogeneity^2/3)), unit: result, digits: 2}
  uniformity: {label: Uniformity, formula: largest(largest(abs(corrected - centre))), unit: result}
  stability: {label: Stability, formula: largest(range(by_location))/2, unit: result}
  overall_variation: {label: Overall variation, formula: largest(largest(corrected)) - smallest(smallest(corrected)), unit: result}

requires:
  - {that: count(point) <= 1, at: points, say: A log belongs to one set point. Give the next a table of its own.}
  - {that: "S4*max(point - [50 °C], [0 °C] - point) <= 0", at: radiation_test, say: "Outside 0 °C to 50 °C, radiation must be measured."}
  - that: range(t) - mean(range(t)) <= [10 K]
    at: log
    say: The sensors in this row lie over 10 K further apart than in the others. Look for a slip.
  - that: abs(shown - mean(shown)) <= [10 K]
    at: shown
    say: This lies over 10 K from the mean indication. Look for a slip, or wait until the chamber is steady.

layout:
  - title: Locations
    note: The last location is the centre of the useful volume, and the others are its corners.
    show: [location_mean, location_error]
  - {title: Extremes at each location, show: [location_lowest, lowest_error, location_highest, highest_error]}
  - title: Characteristic values
    note: Inhomogeneity is the largest difference of a location's mean from the centre's. Instability is the centre's largest departure from its mean.
    show: [load, radiation_test, inhomogeneity, instability, radiation, loading, U_centre]
  - title: Further figures, as TLAS G-20 defines them
    note: The largest difference from the centre at one instant; half the largest range of one sensor; the range of the whole log.
    show: [uniformity, stability, overall_variation]

inputs:
  t_i: {source: figure, formula: mean(shown), resolution: yes}
  u_i: sd(shown)/sqrt(count(shown))
  t_c: mean(last(t))
  u_c: sd(centre)/sqrt(count(centre))
  a_space: inhomogeneity
  a_time: instability
  a_radiation: radiation
  a_load: otherwise(loading, 0)
  c_1: {source: standard, slot: Sensor 1, gives: correction}
  c_2: {source: standard, slot: Sensor 2, gives: correction}
  c_3: {source: standard, slot: Sensor 3, gives: correction}
  c_4: {source: standard, slot: Sensor 4, gives: correction}
  c_5: {source: standard, slot: Sensor 5, gives: correction}
  c_6: {source: standard, slot: Sensor 6, gives: correction}
  c_7: {source: standard, slot: Sensor 7, gives: correction}
  c_8: {source: standard, slot: Sensor 8, gives: correction}
  c_9: {source: standard, slot: Sensor 9, gives: correction}

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of indication of a temperature chamber
  # The other sensors' corrections act through the inhomogeneity.
  model: E = t_i - (t_c + c_9 + dt_s + dt)
  results:
    E: {unit: K, temperature: difference}
  inputs:
    t_i:
      value: 40 °C
      temperature: point
      description: Mean indication
      uncertainty:
        - {label: Resolution, resolution: 0.1 K}
        - {label: Scatter of the indication, standard: u_i, type: A}
    t_c:
      value: 40.2 °C
      temperature: point
      description: Mean reading at the centre
      uncertainty: [{label: Scatter at the centre, standard: u_c, type: A}]
    dt_s:
      value: 0 K
      temperature: difference
      uncertainty:   # LAB: what the sensors add in use, beside their certificates
        - {label: Drift of the sensor, half_width: 0.03 K}
        - {label: Self-heating, half_width: 0.02 K}
    dt:
      value: 0 K
      temperature: difference
      uncertainty:
        - {label: Inhomogeneity, half_width: a_space}
        - {label: Instability, half_width: a_time}
        - {label: Radiation, half_width: a_radiation}
        - {label: Loading, half_width: a_load}
    u_i: {value: 0.01 K, temperature: difference}
    u_c: {value: 0.02 K, temperature: difference}
    a_space: {value: 0.3 K, temperature: difference}
    a_time: {value: 0.1 K, temperature: difference}
    a_radiation: {value: 0.3 K, temperature: difference}
    a_load: {value: 0 K, temperature: difference}
    c_1: {value: 0 K, temperature: difference}
    c_2: {value: 0 K, temperature: difference}
    c_3: {value: 0 K, temperature: difference}
    c_4: {value: 0 K, temperature: difference}
    c_5: {value: 0 K, temperature: difference}
    c_6: {value: 0 K, temperature: difference}
    c_7: {value: 0 K, temperature: difference}
    c_8: {value: 0 K, temperature: difference}
    c_9: {value: 0 K, temperature: difference}
  coverage: {k: 2}
