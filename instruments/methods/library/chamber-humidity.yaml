format: 1
code: M-CHH
title: Climatic chambers, humidity
field: Humidity
measurand: Relative humidity
method: >-
  The relative humidity at the corners and the centre of the useful volume, after DKD-R 5-7, from one dew point for the whole volume
  and the air temperature at each location. It is that over water, also below 0 °C, by Hardy's vapour pressures and enhancement
  factors. The error is the mean indication less the humidity at the centre. U holds anywhere inside the volume that the sensors span.
  Each set point has a table of its own.
basis: >-
  The guide itself was not read, its edition of 2025 was not seen, and the method was compared with no published example and no real
  chamber: only with one made-up log at 25 °C and 60 %rh. The way from the dew point to each location's humidity, and the shares for
  radiation and loading, are from memory. Hardy's coefficients are second-hand, and his vapour pressures were compared with those of
  IAPWS. The formulas' own uncertainty is left out, and so is any difference in dew point between the locations. The guides set no
  limits: judging each location's mean and extremes against the set point is a convention. The temperature is not judged here.

values:
  t_set: {label: Set temperature, unit: °C}
  p_chamber: {label: Pressure in the chamber, unit: hPa}
  mirror:
    label: The mirror holds
    options: {water: Water (dew point), ice: Ice (frost point)}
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
      t: {label: Sensor, unit: °C, count: 9}
      dew: {label: Dew or frost point, unit: °C}
      shown: {label: Indication, unit: point}

points:
  unit: "%rh"
  result: E
  interpolates: no
  hint: The set humidity.
  indication: mean(shown)

figures:
  # For more locations, raise the count of t, and add an input and a place in this list for each.
  corrected: t + side_by_side(first(c_1), first(c_2), first(c_3), first(c_4), first(c_5), first(c_6), first(c_7), first(c_8), first(c_9))
  dew_corrected: dew + first(c_d)
  # A location's mean comes from the mean dew point and its mean temperature, and its extremes from the log row by row.
  mean_vapour: if(ice > 0, saturation_over_ice(mean_dew, p_chamber), saturation_over_water(mean_dew, p_chamber))
  means: mean_vapour/saturation_over_water(location_air, p_chamber)
  vapour: if(ice > 0, saturation_over_ice(dew_corrected, p_chamber), saturation_over_water(dew_corrected, p_chamber))
  humidities: vapour/saturation_over_water(corrected, p_chamber)
  centre: last(humidities)
  by_location: transposed(humidities)

results:
  location_air: {label: Air temperature, formula: mean(transposed(corrected)), unit: °C, step: "[0.01 K]"}
  location_mean: {label: Mean, formula: means, unit: point, step: U_centre/10}
  location_error:
    label: Set point less the mean
    formula: first(point) - means
    unit: result
    step: U_centre/10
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
  mean_dew: {label: Mean dew or frost point, formula: mean(dew_corrected), unit: °C, step: "[0.01 K]"}
  inhomogeneity: {label: Inhomogeneity, formula: largest(abs(means - last(means))), unit: result, digits: 2}
  instability: {label: Instability, formula: largest(abs(centre - mean(centre))), unit: result, digits: 2}
  radiation:
    label: Radiation
    formula: if(S4 > 0, [0.3 K], abs(radiation_difference)*(0.2*S1 + S2 + 0.1*S3))
    unit: K
    digits: 2
  loading: {label: Loading, formula: 0.2*abs(load_change), unit: K, digits: 2}
  U_centre: {label: U at the centre alone, formula: first(k*sqrt(u^2 - inhomogeneity^2/3)), unit: result, digits: 2}

requires:
  - {that: count(point) <= 1, at: points, say: A log belongs to one set point. Give the next a table of its own.}
  - {that: "S4*max(t_set - [50 °C], [0 °C] - t_set) <= 0", at: radiation_test, say: "Outside 0 °C to 50 °C, radiation must be measured."}
  - that: abs(mean(last(t)) - t_set) <= [10 K]
    at: t_set
    say: The centre lies over 10 K from this. The sensors' corrections are taken at the set temperature.
  - {that: "abs(p_chamber - [1000 hPa]) <= [500 hPa]", at: p_chamber, say: Give the absolute pressure. It lies between 500 hPa and 1500 hPa.}
  - that: range(t) - mean(range(t)) <= [10 K]
    at: log
    say: The sensors in this row lie over 10 K further apart than in the others. Look for a slip.
  - that: abs(dew - mean(dew)) <= [10 K]
    at: dew
    say: This lies over 10 K from the mean dew point. Look for a slip, or wait until the chamber is steady.
  - {that: "dew - last(t) <= [2 K]", at: dew, say: This lies over 2 K above the air at the centre. Look for a slip.}
  - that: abs(shown - mean(shown)) <= [20 %rh]
    at: shown
    say: This lies over 20 %rh from the mean indication. Look for a slip, or wait until the chamber is steady.

layout:
  - title: Humidity at the locations
    note: The last location is the centre of the useful volume, and the others are its corners.
    show: [location_air, location_mean, location_error]
  - {title: Extremes of humidity at each location, show: [location_lowest, lowest_error, location_highest, highest_error]}
  - {title: Climate, show: [t_set, p_chamber, mirror, mean_dew]}
  - title: Characteristic values of humidity
    note: >-
      Inhomogeneity is the largest difference of a location's mean from the centre's. Instability is the centre's largest departure
      from its mean. Radiation and loading act through the air temperature.
    show: [load, radiation_test, inhomogeneity, instability, radiation, loading, U_centre]

inputs:
  h_i: {source: figure, formula: mean(shown), resolution: yes}
  u_i: sd(shown)/sqrt(count(shown))
  t_c: mean(last(t))
  t_d: mean(dew)
  c_d: {source: standard, slot: Dew-point mirror, gives: correction, at: t_d, measurand: Dew point}
  on_ice: ice
  p: p_chamber
  u_c: sd(centre)/sqrt(count(centre))
  a_space: inhomogeneity
  a_time: instability
  a_radiation: radiation
  a_load: otherwise(loading, 0)
  t_s: t_set
  c_1: {source: standard, slot: Sensor 1, gives: correction, at: t_s, measurand: Temperature}
  c_2: {source: standard, slot: Sensor 2, gives: correction, at: t_s, measurand: Temperature}
  c_3: {source: standard, slot: Sensor 3, gives: correction, at: t_s, measurand: Temperature}
  c_4: {source: standard, slot: Sensor 4, gives: correction, at: t_s, measurand: Temperature}
  c_5: {source: standard, slot: Sensor 5, gives: correction, at: t_s, measurand: Temperature}
  c_6: {source: standard, slot: Sensor 6, gives: correction, at: t_s, measurand: Temperature}
  c_7: {source: standard, slot: Sensor 7, gives: correction, at: t_s, measurand: Temperature}
  c_8: {source: standard, slot: Sensor 8, gives: correction, at: t_s, measurand: Temperature}
  c_9: {source: standard, slot: Sensor 9, gives: correction, at: t_s, measurand: Temperature}

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of the humidity indication of a climatic chamber
  # The other sensors' corrections act through the inhomogeneity.
  model:
    - t_a = t_c + c_9 + dt_s + dt
    - t_m = t_d + c_d + dt_d
    - e = if(on_ice > 0.5, enhancement_over_ice(t_m, p)*vapour_over_ice(t_m), enhancement_over_water(t_m, p)*vapour_over_water(t_m))
    - h_c = e/(enhancement_over_water(t_a, p)*vapour_over_water(t_a))
    - E = h_i - (h_c + dh)
  results:
    E: {unit: "%rh"}
  inputs:
    h_i:
      value: 60 %rh
      description: Mean indication
      uncertainty:
        - {label: Resolution, resolution: 0.1 %rh}
        - {label: Scatter of the indication, standard: u_i, type: A}
    t_c: {value: 25.2 °C, temperature: point, description: Mean reading at the centre}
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
        - {label: Radiation, half_width: a_radiation}
        - {label: Loading, half_width: a_load}
    t_d: {value: 16.6 °C, temperature: point, description: Mean reading of the mirror}
    c_d: {value: 0 K, temperature: difference, description: Its correction}
    dt_d: {value: 0 K, temperature: difference, uncertainty: [{label: Drift of the mirror, half_width: 0.05 K, source: drift}]}   # LAB
    dh:
      value: 0 %rh
      uncertainty:
        - {label: Scatter at the centre, standard: u_c, type: A}
        - {label: Inhomogeneity, half_width: a_space}
        - {label: Instability, half_width: a_time}
    on_ice: {value: 0}
    p: {value: 1013 hPa, description: Pressure in the chamber}
    t_s: {value: 25 °C, temperature: point, description: Set temperature}
    u_i: {value: 0.04 %rh}
    u_c: {value: 0.08 %rh}
    a_space: {value: 0.8 %rh}
    a_time: {value: 0.8 %rh}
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
