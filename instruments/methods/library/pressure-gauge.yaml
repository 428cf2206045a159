format: 1
code: M-PG
title: Pressure gauges
field: Pressure
measurand: Pressure
method: Comparison with a pressure standard in rising and falling series, after DKD-R 6-1, at the reference level of the item.
basis: >-
  The guide itself was not read, and no published example was seen. The series, the figures across them and the numbers of
  points are from memory, and agree with two of the guide's examples as they were remembered. The least U and error span
  follow a public program. That the zero row takes no head, and that the stated error span rests on the stated U, are conventions.
derives_cmc: yes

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
  zeroing:
    label: Zero
    options:
      zero_set: Set before the test; each cycle's reading at zero is taken off
      zero_not_set: Not set, or not settable; the readings count as shown
  display:
    label: Display
    options: {digital: Digital, dial: "Dial (resolution: the least fraction that can be estimated)"}

points:
  unit: bar
  result: E
  hint: Each point is the standard's pressure. Preload 3 times in sequence A, twice in B and once in C.
  columns:
    M1: {label: M1 ↑, unit: point}
    M2: {label: M2 ↓, unit: point}
    M3: {label: M3 ↑, unit: point, when: 1 - C}
    M4: {label: M4 ↓, unit: point, when: A + A_remounted}
    M5: {label: M5 ↑, unit: point, when: A_remounted}
    M6: {label: M6 ↓, unit: point, when: A_remounted}
  indication: mean_reading
  least_U: span*(B*[0.04 %] + C*[0.30 %])

figures:
  least_points: if(C > 0, 5, 9)
  span: high - low
  loaded: abs(point) > 0
  # Each series' reading at zero: 0 where the range has no zero, and empty where the series is not run.
  z1: sum((1 - loaded)*M1) + 0*first(M1)
  z2: sum((1 - loaded)*M2) + 0*first(M2)
  z3: sum((1 - loaded)*M3) + 0*first(M3)
  z4: sum((1 - loaded)*M4) + 0*first(M4)
  z5: sum((1 - loaded)*M5) + 0*first(M5)
  z6: sum((1 - loaded)*M6) + 0*first(M6)
  up: average(M1 - zero_set*z1, M3 - zero_set*z3, M5 - zero_set*z5)
  down: average(M2 - zero_set*z1, M4 - zero_set*z3, M6 - zero_set*z5)
  mean_reading: (up + down)/2
  zero_error: max(abs(z2 - z1), abs(z4 - z3), abs(z6 - z5))
  repeat: max(abs(M3 - M1 - zero_set*(z3 - z1)), abs(M4 - M2 - zero_set*(z4 - z2)))
  remount: max(abs(M5 - M1 - zero_set*(z5 - z1)), abs(M6 - M2 - zero_set*(z6 - z2)))
  reversal: average(abs(M2 - M1), abs(M4 - M3), abs(M6 - M5))
  fluid: if(gas > 0, density*(point + otherwise(ambient, 0))/[1 bar]*[293.15 K]/(temperature + [273.15 K]), density)

results:
  f0: {label: Zero error f₀, formula: zero_error, unit: result, step: resolution}
  repeatability: {label: Repeatability b′, formula: repeat, unit: result, step: resolution}
  reproducibility: {label: Reproducibility b, formula: remount, unit: result, step: resolution}
  hysteresis: {label: Hysteresis h, formula: reversal, unit: result, step: resolution}
  zero_lower: {label: Lower limit at zero, when: 1 - loaded, formula: lower_limit, unit: result}
  zero_upper: {label: Upper limit at zero, when: 1 - loaded, formula: upper_limit, unit: result}
  at_zero:
    label: Farthest reading at zero
    when: sum(1 - loaded)
    formula: farthest(side_by_side(z1, z2, z3, z4, z5, z6))
    unit: result
    step: resolution
    lower: first(zero_lower)
    upper: first(zero_upper)
  error_span:
    label: Error span U′
    formula: max(U + abs(result), span*(B*[0.06 %] + C*[0.60 %]))
    unit: result
    step: U/10
    upper: min(-lower_limit, upper_limit)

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
  - that: zero_set*abs(z1) <= max(resolution, span*[0.01 %])
    at: zeroing
    say: The first reading at zero shows that the zero was not set. Set it and measure again, or choose “Not set”.
  - {that: span > 0, at: high, say: The range must end above its start.}
  - {that: sum(1 - loaded) <= 1, at: points, say: Only one row is at zero. Its columns hold the zero of each series.}

layout:
  - title: Hysteresis, repeatability and error span
    note: The error span is U plus the size of the error. The item conforms only where it lies within the permissible error.
    show: [point, repeatability, reproducibility, hysteresis, error_span]
  - {title: Readings as shown, show: [point, M1, M2, M3, M4, M5, M6]}
  - {title: Set-up and zero error, show: [sequence, kind, medium, mounting, height, zeroing, at_zero, f0]}

inputs:
  p_i: mean_reading
  p_s: {source: standard, slot: Pressure standard}
  rho_g: loaded*(fluid - otherwise(air, 0))*gravity
  dh: height
  a_h: height_limit
  f_0: zero_error
  b_1: otherwise(repeat, 0)
  b_2: otherwise(remount, 0)
  h: reversal
  r: resolution*(1 + dial)

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of a pressure gauge
  model: E = p_i - (p_s + dp_s + rho_g*dh)
  results:
    E: {unit: bar}
  inputs:
    p_i:
      value: 10.002 bar
      description: Mean indication
      uncertainty:
        - {label: Resolution, resolution: r}
        - {label: Zero error, resolution: f_0}
        - {label: Repeatability, resolution: b_1}
        - {label: Reproducibility, resolution: b_2}
        - {label: Hysteresis, resolution: h}
    p_s: {value: 10 bar, description: Pressure of the standard}
    dp_s:
      value: 0 bar
      uncertainty:   # LAB: what the standard adds in use, beside its certificate
        - {label: Drift of the standard, half_width: 5e-5*abs(p_s)}
    rho_g: {value: 120 Pa/m, description: Head per height}
    dh: {value: 0 m, uncertainty: [{label: Height, half_width: a_h}]}
    a_h: {value: 0.005 m}
    r: {value: 0.001 bar, description: Width of the resolution}
    f_0: {value: 0 bar, description: Zero error}
    b_1: {value: 0.001 bar, description: Repeatability}
    b_2: {value: 0 bar, description: Reproducibility}
    h: {value: 0.001 bar, description: Hysteresis}
  coverage: {k: 2}
