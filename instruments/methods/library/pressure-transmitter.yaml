format: 1
code: M-PT
title: Pressure transmitters with an electrical output
field: Pressure
measurand: Pressure
method: The transmission coefficient, by comparison with a pressure standard in rising and falling series, after DKD-R 6-1.
basis: >-
  The guide itself was not read, and no published example was seen. The method is from memory, and agrees with one of the
  guide's examples as it was remembered. No least U is applied. For another output than mV/V, replace that unit throughout.

values:
  sequence:
    label: Sequence
    options: {A: A, A_remounted: "A, with a second mounting", B: B, C: C}
  kind:
    label: Kind of pressure
    default: gauge
    options: {gauge: Gauge pressure, absolute: Absolute pressure}
  medium:
    label: Medium
    options: {gas: Gas, liquid: Liquid}
  density: {label: "Its density (a gas at 20 °C and 1 bar)", unit: kg/m^3}
  mounting:
    label: Mounting position
    default: upright
    options: {upright: Upright, lying: Lying, hanging: Hanging}
  height: {label: Height of the standard above the item, unit: m, default: "0"}
  height_limit: {label: Its limit of error, unit: m, default: "0.005"}   # LAB
  gravity: {label: Gravity, unit: m/s^2, default: "9.81"}   # LAB
  air: {label: Density of the air, unit: kg/m^3, default: "1.2", when: gauge}
  ambient: {label: Air pressure for the head, unit: hPa, default: "1013", when: gas*gauge}
  span_limit: {label: Limit of the error span, unit: result, optional: yes}

tests:
  zero:
    title: Output at zero
    hint: Type 0 where the range has no zero.
    columns:
      Z1: {label: M1 ↑, unit: mV/V}
      Z2: {label: M2 ↓, unit: mV/V}
      Z3: {label: M3 ↑, unit: mV/V, when: 1 - C}
      Z4: {label: M4 ↓, unit: mV/V, when: A + A_remounted}
      Z5: {label: M5 ↑, unit: mV/V, when: A_remounted}
      Z6: {label: M6 ↓, unit: mV/V, when: A_remounted}

points:
  unit: bar
  result: S
  states: value
  hint: Each point is the standard's pressure, with zero left out. Preload 3 times in sequence A, twice in B and once in C.
  columns:
    M1: {label: M1 ↑, unit: mV/V}
    M2: {label: M2 ↓, unit: mV/V}
    M3: {label: M3 ↑, unit: mV/V, when: 1 - C}
    M4: {label: M4 ↓, unit: mV/V, when: A + A_remounted}
    M5: {label: M5 ↑, unit: mV/V, when: A_remounted}
    M6: {label: M6 ↓, unit: mV/V, when: A_remounted}

figures:
  least_points: if(C > 0, 4, 8)
  z1: first(Z1)
  z2: first(Z2)
  z3: first(Z3)
  z4: first(Z4)
  z5: first(Z5)
  z6: first(Z6)
  up: average(M1 - z1, M3 - z3, M5 - z5)
  down: average(M2 - z1, M4 - z3, M6 - z5)
  mean_reading: (up + down)/2
  zero_error: max(abs(z2 - z1), abs(z4 - z3), abs(z6 - z5))
  repeat: max(abs(M3 - z3 - M1 + z1), abs(M4 - z4 - M2 + z2))
  remount: max(abs(M5 - z5 - M1 + z1), abs(M6 - z6 - M2 + z2))
  reversal: average(abs(M2 - M1), abs(M4 - M3), abs(M6 - M5))
  fluid: if(gas > 0, density*(point + otherwise(ambient, 0))/[1 bar]*[293.15 K]/(temperature + [273.15 K]), density)
  applied: p_s + (fluid - otherwise(air, 0))*gravity*height

results:
  output: {label: Mean output, formula: mean_reading, unit: mV/V, step: U*abs(point)/10}
  f0_relative: {label: Zero error f₀, formula: zero_error/abs(mean_reading), unit: "%", digits: 2}
  repeatability_relative: {label: Repeatability b′, formula: repeat/abs(mean_reading), unit: "%", digits: 2}
  reproducibility_relative: {label: Reproducibility b, formula: remount/abs(mean_reading), unit: "%", digits: 2}
  hysteresis_relative: {label: Hysteresis h, formula: reversal/abs(mean_reading), unit: "%", digits: 2}
  W: {label: Relative uncertainty W, formula: U/abs(result), unit: "%", digits: 2}
  S_single: {label: Single coefficient S′, formula: sum(applied*mean_reading)/sum(applied^2), unit: result, step: smallest(U)/10}
  delta_S: {label: S − S′, formula: result - S_single, unit: result, step: U/10}
  error_span: {label: Error span U′, formula: U + abs(delta_S), unit: result, step: U/10, upper: span_limit}

requires:
  - {that: "count(point) >= least_points", at: points, say: "Sequences A and B need 9 points, and sequence C needs 5, with zero counted."}
  - that: gas*max([0.05 kg/m^3] - density, density - [15 kg/m^3]) <= 0
    at: density
    say: A gas's density at 1 bar lies between 0.05 and 15 kg/m³.
  - that: liquid*max([500 kg/m^3] - density, density - [14000 kg/m^3]) <= 0
    at: density
    say: A liquid's density lies between 500 and 14000 kg/m³.
  - that: min(air - [0.5 kg/m^3], [1.5 kg/m^3] - air) >= 0
    at: air
    say: The density of air lies between 0.5 and 1.5 kg/m³.
  - that: min(ambient - [500 hPa], [1200 hPa] - ambient) >= 0
    at: ambient
    say: The air pressure lies between 500 and 1200 hPa.
  - that: min(gravity - [9.7 m/s^2], [9.9 m/s^2] - gravity) >= 0
    at: gravity
    say: Gravity lies between 9.7 and 9.9 m/s².
  - that: abs(height) <= [5 m]
    at: height
    say: The method takes a height of at most 5 m. Check the unit.
  - {that: height_limit >= 0, at: height_limit, say: This cannot be negative.}

layout:
  - {title: Deviation from the single coefficient, show: [point, delta_S, error_span]}
  - {title: Relative figures, show: [point, output, f0_relative, repeatability_relative, reproducibility_relative, hysteresis_relative, W]}
  - {title: Readings, show: [point, M1, M2, M3, M4, M5, M6]}
  - title: Output at zero
    note: The output at zero before each cycle is taken off that cycle's readings, and is not judged.
    show: [Z1, Z2, Z3, Z4, Z5, Z6]
  - {title: Set-up and single coefficient, show: [sequence, kind, medium, mounting, height, S_single]}

inputs:
  x: mean_reading
  p_s: {source: standard, slot: Pressure standard}
  rho_g: (fluid - otherwise(air, 0))*gravity
  dh: height
  a_h: height_limit
  f_0: zero_error
  b_1: otherwise(repeat, 0)
  b_2: otherwise(remount, 0)
  h: reversal

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Transmission coefficient of a pressure transmitter
  model: S = (x + dx)/(p_s + dp_s + rho_g*dh)
  results:
    S: {unit: (mV/V)/bar}
  inputs:
    x:
      value: 0.1 mV/V
      description: Mean output above zero
      uncertainty:
        - {label: Zero error, resolution: f_0}
        - {label: Repeatability, resolution: b_1}
        - {label: Reproducibility, resolution: b_2}
        - {label: Hysteresis, resolution: h}
    dx:
      value: 0 mV/V
      uncertainty:   # LAB: the instrument that reads the output
        - {label: Bridge amplifier, expanded: 0.00005 mV/V, k: 2}
    p_s: {value: 10 bar, description: Pressure of the standard}
    dp_s:
      value: 0 bar
      uncertainty:   # LAB: what the standard adds in use, beside its certificate
        - {label: Drift of the standard, half_width: 5e-5*abs(p_s)}
    rho_g: {value: 120 Pa/m, description: Head per height}
    dh: {value: 0 m, uncertainty: [{label: Height, half_width: a_h}]}
    a_h: {value: 0.005 m}
    f_0: {value: 0 mV/V, description: Zero error}
    b_1: {value: 0.00002 mV/V, description: Repeatability}
    b_2: {value: 0 mV/V, description: Reproducibility}
    h: {value: 0.00005 mV/V, description: Hysteresis}
  coverage: {k: 2}
