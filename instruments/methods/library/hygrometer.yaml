format: 1
code: M-RH
title: Hygrometers
field: Humidity
measurand: Relative humidity
method: >-
  Comparison in a chamber with a dew-point mirror and an air thermometer. The relative humidity is that over water, also below
  0 °C, by Hardy's vapour pressures and enhancement factors.
basis: >-
  No guide was read, and no published example was seen: the method was compared with made-up figures only. Hardy's coefficients
  are second-hand, and his vapour pressures were compared with those of IAPWS. The formulas' own uncertainty is left out.

values:
  p_chamber: {label: Pressure in the chamber, unit: hPa}

points:
  unit: "%rh"
  result: E
  hint: Type a dew point where the mirror holds water, or a frost point where it holds ice. Give each air temperature a table of its own.
  columns:
    air: {label: Air, unit: °C}
    dew: {label: Dew point, unit: °C, optional: yes}
    frost: {label: Frost point, unit: °C, optional: yes}
    reading: {label: Reading, unit: point, count: 5, least: 1}
  indication: mean(reading)

figures:
  reference: mean(reading) - result

results:
  t_air: {label: Air temperature, formula: air + c_a, unit: °C, step: "[0.01 K]"}
  t_dew: {label: Dew point, formula: dew + c_d, unit: °C, step: "[0.01 K]"}
  t_frost: {label: Frost point, formula: frost + c_d, unit: °C, step: "[0.01 K]"}

requires:
  - {that: "abs(given(dew) + given(frost) - 1) <= 0", at: dew, say: Give either a dew point or a frost point.}
  - {that: "abs(reference - point) <= [5 %rh]", at: points, say: The reference humidity is more than 5 %rh from the point.}

layout:
  - {title: Conditions at the points, show: [point, t_air, t_dew, t_frost]}
  - {title: Chamber, show: [p_chamber]}

inputs:
  h_x: {source: figure, formula: mean(reading), resolution: yes}
  u_rep: otherwise(sd(reading), 0)/sqrt(count(reading))
  t_a: air
  c_a: {source: standard, slot: Air thermometer, gives: correction, at: t_a, measurand: Temperature}
  t_d: otherwise(dew, frost)
  c_d: {source: standard, slot: Dew-point mirror, gives: correction, at: t_d, measurand: Dew point}
  on_ice: given(frost)
  p: p_chamber

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of a hygrometer
  model:
    - t = t_a + c_a + dt_a
    - t_m = t_d + c_d + dt_d
    - e = if(on_ice > 0.5, enhancement_over_ice(t_m, p)*vapour_over_ice(t_m), enhancement_over_water(t_m, p)*vapour_over_water(t_m))
    - h_s = e/(enhancement_over_water(t, p)*vapour_over_water(t))
    - E = h_x + dh - h_s
  results:
    E: {unit: "%rh"}
  inputs:
    h_x:
      value: 53 %rh
      description: Mean reading
      uncertainty:
        - {label: Resolution, resolution: 0.1 %rh}
        - {label: Repeatability, standard: u_rep, type: A}
    u_rep: {value: 0.04 %rh}
    dh: {value: 0 %rh, uncertainty: [{label: Hysteresis, half_width: 0.3 %rh}]}   # LAB
    t_a: {value: 20 °C, temperature: point, description: Reading of the air thermometer}
    c_a: {value: 0 K, temperature: difference, description: Its correction}
    dt_a: {value: 0 K, temperature: difference, uncertainty: [{label: Gradient in the chamber, half_width: 0.08 K}]}   # LAB
    t_d: {value: 10 °C, temperature: point, description: Reading of the mirror}
    c_d: {value: 0 K, temperature: difference, description: Its correction}
    dt_d: {value: 0 K, temperature: difference, uncertainty: [{label: Drift of the mirror, half_width: 0.05 K, source: drift}]}   # LAB
    on_ice: {value: 0}
    p: {value: 1013 hPa, description: Pressure in the chamber}
  coverage: {k: 2}
