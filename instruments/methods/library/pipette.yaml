format: 1
code: M-PIP
title: Piston pipettes
field: Volume
measurand: Volume
method: >-
  Gravimetric, with water, after ISO 8655-6. The error is the systematic error: the mean volume at 20 °C less the selected
  one. U is that of the mean. Each channel has a table of its own.
basis: >-
  The standard itself was not read. The errors agree with one maker's worked example, seen second-hand. The budget is a convention
  after ISO/TR 20461 as remembered, and was compared with no published example. The limits of ISO 8655-2:2022 come from a single
  public transcription: check them first.

values:
  kind:
    label: Kind of pipette
    options: {single_channel: Single channel, multi_channel: Multi channel, positive_displacement_D2: Positive displacement d2}
  nominal: {label: Nominal volume, unit: point}
  setting_step: {label: "Step of the setting, 0 if fixed", unit: point}
  balance_step: {label: Last digit of the balance, unit: mg}
  evaporation: {label: Evaporation per cycle, unit: mg, default: "0"}
  evaporation_limit: {label: Its limit of error, unit: mg, default: "0.01"}   # LAB
  t_water: {label: Temperature of the water, unit: °C}
  water:
    label: Water
    default: saturated
    options: {saturated: Saturated with air, air_free: Free of air}
  air_typed: {label: "Density of the air, if not from the room", unit: kg/m^3, optional: yes}
  Z_typed: {label: "Z, if taken from a table", unit: µL/mg, optional: yes}

points:
  unit: µL
  result: E
  hint: The net mass of each delivery, at 100 %, 50 % and 10 % of the nominal volume.
  limit: limit_systematic*point

tables:
  # ISO 8655-2: the largest nominal volume of a row, and its limit at the nominal volume.
  single_channel_systematic:
    single_channel_systematic_to: [5 µL, 10 µL, 50 µL, 5000 µL, 20000 µL]
    single_channel_systematic_limit: [2.5 %, 1.2 %, 1.0 %, 0.8 %, 0.6 %]
  single_channel_random:
    single_channel_random_to: [3 µL, 5 µL, 10 µL, 50 µL, 20000 µL]
    single_channel_random_limit: [2.0 %, 1.5 %, 0.8 %, 0.5 %, 0.3 %]
  multi_channel_systematic:
    multi_channel_systematic_to: [2 µL, 5 µL, 10 µL, 50 µL, 2000 µL]
    multi_channel_systematic_limit: [8.0 %, 5.0 %, 2.4 %, 2.0 %, 1.6 %]
  multi_channel_random:
    multi_channel_random_to: [2 µL, 5 µL, 10 µL, 20 µL, 50 µL, 2000 µL]
    multi_channel_random_limit: [8.0 %, 3.0 %, 1.6 %, 1.0 %, 0.8 %, 0.6 %]
  positive_displacement_D2_systematic:
    positive_displacement_D2_systematic_to: [5 µL, 20 µL, 100 µL, 1000 µL]
    positive_displacement_D2_systematic_limit: [2.5 %, 2.0 %, 1.4 %, 1.2 %]
  positive_displacement_D2_random:
    positive_displacement_D2_random_to: [5 µL, 10 µL, 20 µL, 100 µL, 1000 µL]
    positive_displacement_D2_random_limit: [1.5 %, 1.0 %, 0.8 %, 0.6 %, 0.4 %]

figures:
  air: >-
    otherwise(air_typed, [1 kg/m^3]*(0.34848*pressure/[1 hPa] - 0.9*humidity*exp(0.061*temperature/[1 K]))/(273.15 + temperature/[1 K]))
  at_nominal_systematic: >-
    if(single_channel > 0, up_to(nominal, single_channel_systematic_to, single_channel_systematic_limit),
    if(multi_channel > 0, up_to(nominal, multi_channel_systematic_to, multi_channel_systematic_limit),
    up_to(nominal, positive_displacement_D2_systematic_to, positive_displacement_D2_systematic_limit)))
  at_nominal_random: >-
    if(single_channel > 0, up_to(nominal, single_channel_random_to, single_channel_random_limit),
    if(multi_channel > 0, up_to(nominal, multi_channel_random_to, multi_channel_random_limit),
    up_to(nominal, positive_displacement_D2_random_to, positive_displacement_D2_random_limit)))
  # 1 where there are three different points, of which the lowest is at most half the highest.
  three_levels: if(smallest(point) <= largest(point)/2, largest(if(min(point - smallest(point), largest(point) - point) > 0, 1, 0)), 0)
  limit_systematic: min(at_nominal_systematic*nominal/point, [25 %])
  limit_random: min(at_nominal_random*nominal/point, [25 %])

results:
  volume: {label: Mean volume, formula: point + result, unit: point, step: U/10}
  systematic_percent: {label: Systematic error, formula: result/point, unit: "%", digits: 2}
  s: {label: Random error s, formula: sd(m)*volume/(mean(m) + c_m + evaporation), unit: result, digits: 2}
  cv: {label: Random error CV, formula: s/volume, unit: "%", digits: 2, upper: limit_random}

requires:
  - {that: point <= nominal, at: points, say: This is more than the nominal volume.}
  - {that: point > 0, at: points, say: A volume is greater than zero.}
  - {that: volume > 0, at: m, say: A net mass is greater than zero.}
  - {that: balance_step > 0, at: balance_step, say: A scale interval is greater than zero.}
  - that: largest(point) >= nominal
    at: nominal
    say: No point is at this nominal volume.
  - that: if(setting_step > 0, three_levels, 1) > 0
    at: points
    say: A variable pipette needs three volumes, such as 100 %, 50 % and 10 % of the nominal one.
  - that: if(setting_step > 0, nominal, smallest(point)) >= nominal
    at: setting_step
    say: A fixed pipette has only its nominal volume. Type the step of a variable one.
  - that: min(Z_typed - [1.001 µL/mg], [1.01 µL/mg] - Z_typed) >= 0
    at: Z_typed
    say: Z for water lies between 1.001 and 1.01 µL/mg. It is not the density.
  - that: min(air - [0.5 kg/m^3], [1.5 kg/m^3] - air) >= 0
    at: air_typed
    say: The density of air lies between 0.5 and 1.5 kg/m³. Check this, or the room's pressure.
  - that: min(t_water - [10 °C], [40 °C] - t_water) >= 0
    at: t_water
    say: The method takes water between 10 °C and 40 °C.
  - {that: evaporation >= 0, at: evaporation, say: This cannot be negative.}
  - {that: evaporation_limit >= 0, at: evaporation_limit, say: This cannot be negative.}
  - {that: setting_step >= 0, at: setting_step, say: This cannot be negative.}

layout:
  - {title: Systematic and random errors, show: [point, volume, systematic_percent, s, cv]}
  - {title: Pipette and test, show: [kind, nominal, setting_step, t_water, evaporation, Z_typed]}

inputs:
  V_0: {source: point}
  m: {source: readings, count: 10, unit: mg}
  c_m: {source: standard, slot: Balance, gives: correction, at: m, measurand: Mass}
  u_tare: u(c_m)
  d: balance_step
  t_w: t_water
  c_t: {source: standard, slot: Thermometer, gives: correction, at: t_w, measurand: Temperature}
  with_air: saturated
  rho_a: air
  m_e: evaporation
  a_e: evaporation_limit
  q: setting_step
  Z_0: otherwise(Z_typed, 0)

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Systematic error of a piston pipette
  model:
    - t = t_w + c_t + dt_w
    - rho_w = water_density(t) + with_air*([0.106e-3 kg/(m^3*K)]*(t - [0 °C point]) - [4.612e-3 kg/m^3]) + d_rho
    - Z = if(Z_0 > 0, Z_0 + dZ, (1 - rho_a/rho_b)/(rho_w - rho_a))
    - E = (m + c_m + dm + m_e)*Z*(1 - gamma*(t + dt_v - [20 °C point])) + dV + dV_q - V_0
  results:
    E: {unit: µL}
  inputs:
    V_0: {value: 1000 µL, description: Selected volume}
    m: {readings: [996.6, 996.9, 997.2, 996.8, 997.0], unit: mg, description: Net mass}
    c_m: {value: 0 mg, description: Correction of the balance}
    dm:
      value: 0 mg
      uncertainty:
        - {label: Balance at the first weighing, standard: u_tare}
        - {label: Last digit at the first weighing, resolution: d}
        - {label: Last digit at the second weighing, resolution: d}
    u_tare: {value: 0.01 mg}
    d: {value: 0.01 mg}
    t_w: {value: 21 °C, temperature: point, description: Temperature of the water}
    c_t: {value: 0 K, temperature: difference, description: Correction of the thermometer}
    dt_w:
      value: 0 K
      temperature: difference
      uncertainty:   # LAB
        - {label: Change of the water's temperature, half_width: 0.1 K}
    dt_v: {value: 0 K, temperature: difference, uncertainty: [{label: Vessel against water, half_width: 0.2 K}]}   # LAB
    with_air: {value: 1}
    d_rho:
      value: 0 kg/m^3
      uncertainty:
        - {label: Formula for water, standard: 0.00045 kg/m^3}
        - {label: Purity of the water, half_width: 0.005 kg/m^3}   # LAB
    rho_a: {value: 1.2 kg/m^3, uncertainty: [{label: Density of the air, standard: 0.002 kg/m^3}]}   # LAB
    rho_b: {value: 8000 kg/m^3, uncertainty: [{label: Density of the balance's weights, standard: 30 kg/m^3}]}
    m_e: {value: 0 mg, uncertainty: [{label: Evaporation, half_width: a_e}]}
    a_e: {value: 0.01 mg}
    Z_0: {value: 0 µL/mg}
    dZ: {value: 0 µL/mg, uncertainty: [{label: Z from a table, half_width: 0.0002 µL/mg}]}   # LAB
    gamma: {value: 0 1/K, uncertainty: [{label: Expansion of the pipette, half_width: 0 1/K}]}   # LAB: 0 leaves it out
    dV:
      value: 0 µL
      uncertainty:   # LAB
        - {label: Air cushion, half_width: 0.0005*V_0}
        - {label: Handling, half_width: 0.0007*V_0}
    dV_q: {value: 0 µL, uncertainty: [{label: Setting, resolution: q}]}
    q: {value: 1 µL}
