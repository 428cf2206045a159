format: 1
code: M-GLA
title: Volumetric glassware
field: Volume
measurand: Volume
method: Gravimetric, with water, after ISO 4787 and EURAMET cg-19. The value is the volume at 20 °C.
basis: >-
  The guides themselves were not read. The uncertainty agrees with example 1 of EURAMET cg-19 v4.1 as two public programs quote
  it; that example's volume cannot be had from its rounded inputs. No limits of classes are included: type the permissible error.

values:
  use:
    label: The vessel is made
    options: {contains: To contain, delivers: To deliver}
  expansion: {label: Cubic expansion of the glass, unit: 1/K, default: "9.9e-6"}
  meniscus: {label: Limit of error of the meniscus, unit: result}
  balance_step: {label: Last digit of the balance, unit: g}
  t_water: {label: Temperature of the water, unit: °C}
  water:
    label: Water
    default: saturated
    options: {saturated: Saturated with air, air_free: Free of air}
  air_typed: {label: "Density of the air, if not from the room", unit: kg/m^3, optional: yes}

points:
  unit: mL
  result: V
  states: value
  interpolates: no
  hint: The net mass of each filling, full less empty.

figures:
  air: >-
    otherwise(air_typed, [1 kg/m^3]*(0.34848*pressure/[1 hPa] - 0.9*humidity*exp(0.061*temperature/[1 K]))/(273.15 + temperature/[1 K]))

results:
  difference: {label: Difference from the nominal volume, formula: result - point, unit: result, step: U/10}
  s: {label: Standard deviation s, formula: sd(m)*result/(mean(m) + c_m), unit: result, digits: 2}

requires:
  - {that: balance_step > 0, at: balance_step, say: A scale interval is greater than zero.}
  - that: min(air - [0.5 kg/m^3], [1.5 kg/m^3] - air) >= 0
    at: air_typed
    say: The density of air lies between 0.5 and 1.5 kg/m³. Check this, or the room's pressure.
  - that: min(t_water - [10 °C], [40 °C] - t_water) >= 0
    at: t_water
    say: The method takes water between 10 °C and 40 °C.
  - that: min(expansion - [0 1/K], [0.001 1/K] - expansion) >= 0
    at: expansion
    say: The cubic expansion lies between 0 and 0.001 per kelvin.
  - {that: meniscus >= 0, at: meniscus, say: This cannot be negative.}

layout:
  - {title: Difference and repeatability, show: [point, difference, s]}
  - {title: Vessel and test, show: [use, expansion, t_water]}

inputs:
  m: {source: readings, count: 10, unit: g}
  c_m: {source: standard, slot: Balance, gives: correction, at: m, measurand: Mass}
  u_tare: u(c_m)
  d: balance_step
  t_w: t_water
  c_t: {source: standard, slot: Thermometer, gives: correction, at: t_w, measurand: Temperature}
  with_air: saturated
  rho_a: air
  gamma: expansion
  a_men: meniscus

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Volume of glassware at 20 °C
  model:
    - t = t_w + c_t + dt_w
    - rho_w = water_density(t) + with_air*([0.106e-3 kg/(m^3*K)]*(t - [0 °C point]) - [4.612e-3 kg/m^3]) + d_rho
    - Z = (1 - rho_a/rho_b)/(rho_w - rho_a)
    - V = (m + c_m + dm)*Z*(1 - gamma*(t + dt_v - [20 °C point])) + dV
  results:
    V: {unit: mL}
  inputs:
    m: {readings: [996.91, 996.95, 996.99, 996.93, 996.97], unit: g, description: Net mass}
    c_m: {value: 0 g, description: Correction of the balance}
    dm:
      value: 0 g
      uncertainty:
        - {label: Balance at the first weighing, standard: u_tare}
        - {label: Last digit at the first weighing, resolution: d}
        - {label: Last digit at the second weighing, resolution: d}
    u_tare: {value: 0.001 g}
    d: {value: 0.001 g}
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
    gamma: {value: 9.9e-6 1/K, uncertainty: [{label: Expansion of the glass, half_width: 0.05*gamma}]}
    dV: {value: 0 mL, uncertainty: [{label: Meniscus, half_width: a_men}]}
    a_men: {value: 0.015 mL}
