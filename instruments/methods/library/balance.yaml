format: 1
code: M-BAL
title: Non-automatic weighing instruments
field: Mass
measurand: Mass
method: >-
  Repeatability, eccentricity and errors of indication with standard weights, after EURAMET cg-18 v4.0.
  The stated uncertainty holds where the error is corrected.
basis: >-
  The guide itself was not read. The figures agree with its examples H1 (situation A, three variants) and H3 (situation A)
  as two public programs quote them. Multi-interval instruments and the limits of OIML R 76 and USP <41> follow second-hand
  descriptions and were compared with no published example. Substitution loads need the weights at their nominal values,
  and each term of the weights is added linearly over the steps.

values:
  adjustment:
    label: Adjusted just before
    options: {was_adjusted: "Yes", not_adjusted: "No", between_runs: Only for the results as left}
  buoyancy:
    label: Air buoyancy
    default: by_class
    options: {by_class: From the class of the weights, site_range: From the range of temperature on site, measured_air: From the measured air}
  dT_site: {label: Range of temperature on site, unit: K, when: site_range}
  air: {label: Density of the air, unit: kg/m^3, when: measured_air}
  u_air: {label: u of the air's density, unit: kg/m^3, when: measured_air}
  density: {label: Density of the weights, unit: kg/m^3, when: measured_air}
  u_density: {label: u of the weights' density, unit: kg/m^3, when: measured_air}
  weight_class:
    label: Class of the weights
    options: {E1: E1, E2: E2, F1: F1, F2: F2, M1: M1, M1_2: M1-2, M2: M2, M2_3: M2-3, M3: M3}
  used_at:
    label: Weights are used at
    default: at_certificate
    options: {at_certificate: Their certificate's values, at_nominal: Their nominal values}
  drift_of:
    label: Their drift is a multiple of
    default: of_mpe
    options: {of_mpe: Their permissible error, of_U: Their U}
  drift_factor: {label: Factor of the drift, default: "1"}   # LAB: from the history of your weights
  receptor:
    label: Load receptor
    default: platform
    options: {platform: Pan or platform, hanging: Hanging}
  L_ecc: {label: Load for eccentricity, unit: point, when: platform}
  d_test: {label: Finer display for the test, unit: point, optional: yes}
  loading:
    label: Substitution loads
    default: weights_only
    options: {weights_only: "No", substituting: "Yes"}
  E_0: {label: Reading on return to zero, unit: point, when: substituting}
  r76:
    label: Limits of OIML R 76
    optional: yes
    options: {class_I: Class I, class_II: Class II, class_III: Class III, class_IIII: Class IIII}
  r76_stage:
    label: Limits that apply
    when: given(r76)
    options: {initial: Initial, in_service: In service}
  smallest_net: {label: "Smallest net weight, for USP <41>", unit: point, optional: yes}
  annex:
    label: Uncertainty in use
    default: no_annex
    options: {no_annex: Not stated, in_use: In an annex}
  K_T: {label: Temperature coefficient, unit: 1/K, when: in_use}
  dT_use: {label: Range of temperature in use, unit: K, when: in_use}
  air_in_use:
    label: Buoyancy in use
    when: in_use
    options: {with_air: Counted, without_air: Not counted}
  tare_in_use:
    label: Taring in use
    when: in_use
    options: {with_tare: Counted, without_tare: Not counted}
  drift_at_max: {label: Drift of the adjustment at Max, unit: point, when: in_use}
  required: {label: Required relative accuracy, unit: "%", when: in_use, optional: yes}
  safety: {label: Safety factor, default: "1", when: in_use}

tests:
  intervals:
    title: Weighing intervals
    hint: One row for each interval, from the finest. Name its repeatability test if there are several.
    most: 6
    columns:
      Max_i: {label: Max, unit: point}
      d_i: {label: d, unit: point}
      e_i: {label: e, unit: point, when: given(r76)}
      test_i: {label: Repeatability test, optional: yes}
  repeatability:
    title: Repeatability
    hint: At least 5 readings, or 3 from 100 kg.
    most: 6
    columns:
      L_rep: {label: Load, unit: point}
      I_rep: {label: Reading, unit: point, count: 10, least: 3}
  eccentricity:
    title: Eccentricity
    when: platform
    rows: [Centre, Front left, Back left, Back right, Front right]
    columns:
      I_ecc: {label: Indication, unit: point}
  substitution:
    title: Substitution steps
    when: substituting
    most: 20
    columns:
      L_step: {label: Weights, unit: point}
      mpe_step: {label: Sum of their permissible errors, unit: point}
      I_weights: {label: Indication with the weights, unit: point}
      I_substitute: {label: Indication with the substitute, unit: point}

points:
  unit: g
  result: E
  least: 5
  default: ["0"]
  hint: >-
    Errors of indication, at rising loads from zero. Name the pieces of a load, as in 100 + 50. Leave the sum of their
    permissible errors empty to take it from their class.
  columns:
    steps: {label: Steps taken, when: substituting}
    mpe_typed: {label: Sum of mpe, unit: point, optional: yes}
    convection: {label: Convection, unit: point, optional: yes}
  indication: I_x
  limit: r76_mpe*(1 + in_service)

tables:
  # OIML R 76: the loads, in e, above which the limit becomes 1 e and 1.5 e. One row for each class.
  r76_steps:
    first_step: [50000, 5000, 500, 50]
    second_step: [200000, 20000, 2000, 200]

figures:
  least_for_usp: "10"
  Max: last(Max_i)
  I_x: mean(I)
  loaded: point > 0
  within: min(I_x, Max)
  s_rep: sd(I_rep)
  s_i: row(s_rep, otherwise(test_i, 1))
  n_i: row(count(I_rep), otherwise(test_i, 1))
  d_zero: otherwise(d_test, first(d_i))
  d_test_i: otherwise(d_test, d_i)
  ecc: largest(abs(I_ecc - first(I_ecc)))
  w_ecc: otherwise(ecc/L_ecc, 0)
  w_creep: otherwise(abs(E_0)/Max, 0)
  n_steps: otherwise(steps, 0)
  on_pan: point - sum_of_first(L_step, n_steps)
  mpe_on_pan: otherwise(mpe_typed, sum(weight_limit(weight_class, pieces(c))))
  mpe_all: mpe_on_pan + sum_of_first(mpe_step, n_steps)
  u2_step: >-
    d_zero^2/12 + up_to(min(I_weights, Max), Max_i, d_test_i^2/12 + s_i^2) + (I_weights*w_ecc)^2/12 + (I_weights*w_creep)^2/3
  unadjusted: not_adjusted + between_runs*(1 - as_left)
  # The relative u of the buoyancy, for air of 1.2 kg/m³ and weights of 8000 kg/m³.
  G_site: sqrt(1.07e-4 + [1.33e-6 1/K^2]*dT_site^2)*1.5e-4
  u_buoyancy: >-
    if(measured_air > 0, 0, mpe_all/(4*sqrt(3)) + if(site_range > 0, point*G_site, unadjusted*point*1.5e-5/sqrt(3)))
  e_x: up_to(min(point, Max), Max_i, e_i)
  in_e: round(point/e_x)
  r76_mpe: e_x*if(in_e <= row(first_step, r76), 0.5, if(in_e <= row(second_step, r76), 1, 1.5))
  # The limits at the loads of the tests: those of OIML R 76, or else that of the next point.
  tolerance: (upper_limit - lower_limit)/2
  e_rep: up_to(min(L_rep, Max), Max_i, e_i)
  in_e_rep: round(L_rep/e_rep)
  r76_rep: (1 + in_service)*e_rep*if(in_e_rep <= row(first_step, r76), 0.5, if(in_e_rep <= row(second_step, r76), 1, 1.5))
  limit_rep: otherwise(r76_rep, up_to(min(L_rep, last(point)), point, tolerance))
  e_ecc: up_to(min(L_ecc, Max), Max_i, e_i)
  in_e_ecc: round(L_ecc/e_ecc)
  r76_ecc: (1 + in_service)*e_ecc*if(in_e_ecc <= row(first_step, r76), 0.5, if(in_e_ecc <= row(second_step, r76), 1, 1.5))
  limit_ecc: otherwise(r76_ecc, up_to(min(L_ecc, last(point)), point, tolerance))
  relative_error: if(loaded > 0, abs(result)/(I_x - result), 0)
  # Uncertainty in use
  slope: sum(I_x*result/u^2)/sum(I_x^2/u^2)
  u_a1: 1/sqrt(sum(I_x^2/u^2))
  w_temperature: K_T*dT_use/sqrt(12)
  w_buoyancy: with_air*sqrt(1.07e-4 + [1.33e-6 1/K^2]*dT_use^2)*1.5e-4
  w_tare: if(with_tare > 0, range(change(result)/change(I_x))/sqrt(12), 0)
  w_eccentricity: w_ecc/sqrt(3)
  w_adjustment: drift_at_max/(Max*sqrt(3))
  alpha2: first(d_i)^2/12 + d_i^2/12 + s_i^2
  beta2: u_a1^2 + w_temperature^2 + w_buoyancy^2 + w_tare^2 + w_eccentricity^2 + w_adjustment^2
  start: otherwise(Max_i - change(Max_i), 0)
  margin: required - first(U_global_slope)*safety

results:
  s: {label: Standard deviation s, formula: s_rep, unit: result, digits: 2}
  n: {label: Readings, formula: count(I_rep), step: "1"}
  spread: {label: Range of the readings, formula: range(I_rep), unit: result, step: d_zero, upper: limit_rep}
  rep_error:
    label: Largest error of a repeated reading
    when: given(r76)
    formula: farthest(I_rep - L_rep)
    unit: result
    step: d_zero
    limit: r76_rep
  # OIML R 76 limits the error at each position, and not its difference from the centre.
  off_centre_limit: {label: Limit of the difference, when: 1 - given(r76), formula: limit_ecc, unit: result}
  off_centre: {label: Difference from the centre, formula: I_ecc - first(I_ecc), unit: result, step: d_zero, limit: off_centre_limit}
  ecc_error: {label: Error at a position, when: given(r76), formula: I_ecc - L_ecc, unit: result, step: d_zero, limit: r76_ecc}
  largest_ecc: {label: Largest eccentricity, formula: ecc, unit: result, step: d_zero}
  usp_minimum_weight:
    label: Minimum weight after USP <41>
    when: given(smallest_net)
    formula: 2000*max(first(s_i), 0.41*first(d_i))
    unit: point
    upper: smallest_net
  usp_accuracy:
    label: Relative error after USP <41>
    when: given(smallest_net)*if(point >= 0.05*Max, 1, 0)
    formula: relative_error
    unit: "%"
    digits: 2
    upper: "[0.10 %]"
  R_from: {label: Reading from, formula: start, unit: point, step: d_i}
  U_use_start: {label: "U there, corrected", formula: 2*sqrt(alpha2 + beta2*start^2), unit: result}
  U_use_slope: {label: "Its slope", formula: (2*sqrt(alpha2 + beta2*Max_i^2) - U_use_start)/(Max_i - start), unit: mg/kg}
  U_global_start: {label: "U there, uncorrected", formula: U_use_start + abs(slope)*start, unit: result}
  U_global_slope: {label: "Its slope", formula: U_use_slope + abs(slope), unit: mg/kg}
  a1: {label: Error per reading, formula: slope, unit: mg/kg}
  minimum_weight: {label: Minimum weight, when: margin > 0, formula: first(U_global_start)*safety/margin, unit: point}

requires:
  - {that: "count(I_rep) >= if(L_rep < [100 kg], 5, 3)", at: I_rep, say: "Take at least 5 readings, or 3 from 100 kg."}
  - {that: "first(n_i) >= given(smallest_net)*least_for_usp", at: smallest_net, say: USP <41> needs 10 readings for repeatability.}
  - {that: "min(d_i, Max_i, e_i) > 0", at: d_i, say: "Max, d and e are greater than zero."}
  - {that: change(Max_i) > 0, at: Max_i, say: Each interval ends above the one before.}
  - {that: "given(test_i) >= if(count(L_rep) > 1, 1, 0)", at: test_i, say: Give the number of this interval's repeatability test.}
  - {that: L_ecc > 0, at: L_ecc, say: The load is greater than zero.}
  - {that: L_ecc <= Max, at: L_ecc, say: This load is above Max.}
  - {that: L_rep > 0, at: L_rep, say: The load is greater than zero.}
  - {that: L_rep <= Max, at: L_rep, say: This load is above Max.}
  - that: abs(I_ecc - L_ecc) <= L_ecc/10
    at: I_ecc
    say: This indication is more than 10 % from the load for eccentricity.
  - that: abs(I_rep - L_rep) <= L_rep/10
    at: I_rep
    say: A reading in this row is more than 10 % from its load.
  # As found only: a test that is not repeated cannot agree with the points after an adjustment.
  - that: (1 - as_left)*abs(first(I_ecc) - L_ecc) <= largest(abs(result)) + limit_ecc
    at: eccentricity
    say: These readings lie further from their load than the errors at the points explain. Check them, and type the mass of the load.
  - that: (1 - as_left)*abs(mean(I_rep) - L_rep) <= largest(abs(result)) + limit_rep
    at: L_rep
    say: These readings lie further from their load than the errors at the points explain. Check them, and type the mass of the load.
  - that: min(e_i - d_i, max(10*d_i, class_I*[1 mg]) - e_i) >= 0
    at: e_i
    say: In OIML R 76, e lies between d and 10 d, or is 1 mg in class I.
  - that: min(air - [0.5 kg/m^3], [1.5 kg/m^3] - air) >= 0
    at: air
    say: The density of air lies between 0.5 and 1.5 kg/m³.
  - that: min(density - [2000 kg/m^3], [22000 kg/m^3] - density) >= 0
    at: density
    say: The density of weights lies between 2000 and 22000 kg/m³.
  - {that: u_air >= 0, at: u_air, say: This cannot be negative.}
  - {that: u_density >= 0, at: u_density, say: This cannot be negative.}
  - {that: dT_site >= 0, at: dT_site, say: This cannot be negative.}
  - {that: dT_use >= 0, at: dT_use, say: This cannot be negative.}
  - {that: drift_factor >= 0, at: drift_factor, say: This cannot be negative.}
  - {that: convection >= 0, at: convection, say: This cannot be negative.}
  - {that: mpe_step >= 0, at: mpe_step, say: This cannot be negative.}
  - {that: safety >= 1, at: safety, say: A safety factor is at least 1.}
  - {that: d_test <= largest(d_i), at: d_test, say: A finer display has no larger interval than d.}
  - {that: d_test > 0, at: d_test, say: A scale interval is greater than zero.}
  - {that: point <= Max, at: points, say: This load is above Max.}
  - {that: change(point) >= 0, at: points, say: The loads must rise. Give a down run a table of its own.}
  - {that: first(point) <= 0, at: points, say: The first load is zero.}
  - {that: "otherwise(mpe_typed, 0) >= 0", at: mpe_typed, say: This cannot be negative.}
  - that: substituting*(at_certificate + of_U) < 1
    at: loading
    say: With substitution loads, use the weights at their nominal values and take their drift from their permissible error.
  - {that: at_nominal*abs(c) <= mpe_on_pan, at: points, say: These weights are further from their nominal value than their class allows.}

layout:
  - {title: Instrument and test, show: [adjustment, used_at, buoyancy, r76, r76_stage]}
  - {title: Weighing intervals, show: [Max_i, d_i, e_i]}
  - title: Finer display
    note: The results were read on a finer display than that of normal use, so readings in use are more uncertain.
    show: [d_test]
  - {title: Repeatability, show: [L_rep, n, s, spread, rep_error]}
  - {title: Eccentricity, show: [I_ecc, off_centre, ecc_error]}
  - {title: Largest eccentricity, show: [L_ecc, largest_ecc]}
  - {title: Substitution steps, show: [L_step, I_weights, I_substitute]}
  - {title: Repeatability after USP <41>, show: [usp_minimum_weight]}
  - {title: Accuracy after USP <41>, show: [point, usp_accuracy]}
  - title: Uncertainty in use
    note: "U at a reading R is U at the start of its interval, plus the slope times the rest of R (k = 2). It rests on the conditions below."
    annex: yes
    when: in_use
    show: [R_from, Max_i, U_use_start, U_use_slope, U_global_start, U_global_slope]
  - title: Conditions of use and minimum weight
    note: No minimum weight is stated where the required accuracy cannot be reached.
    annex: yes
    when: in_use
    show: [K_T, dT_use, air_in_use, tare_in_use, drift_at_max, a1, required, safety, minimum_weight]

inputs:
  I: {source: readings}
  L: {source: point}
  W: on_pan
  c: {source: standard, slot: Weights, gives: correction, at: W}
  certified: at_certificate
  dI_rep: {source: figure, formula: "0", dof: "up_to(within, Max_i, n_i) - 1"}
  dm_sub: sum_of_first(I_substitute - I_weights, n_steps)
  rho_a: otherwise(air, [1.2 kg/m^3])
  rho: otherwise(density, [8000 kg/m^3])
  d_0: d_zero
  d_L: loaded*up_to(within, Max_i, d_test_i)
  s_L: up_to(within, Max_i, s_i)
  r_ecc: loaded*w_ecc
  r_creep: loaded*w_creep
  mpe: at_nominal*mpe_all
  D: drift_factor*if(of_U > 0, 2*u(c), mpe_all)
  u_B: u_buoyancy
  conv: otherwise(convection, 0)
  u_sub: sqrt(2*sum_of_first(u2_step, n_steps))
  u_rho_a: otherwise(u_air, 0)
  u_rho: otherwise(u_density, 0)

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of indication of a weighing instrument
  model:
    - m_B = -L*(rho_a - [1.2 kg/m^3])*(1/rho - 1/[8000 kg/m^3])
    - m_ref = L + certified*c + dm_sub + dm + m_B
    - E = I + dI + dI_rep - m_ref
  results:
    E: {unit: g}
  inputs:
    I: {value: 100.0006 g, description: Indication}
    dI:
      value: 0 g
      uncertainty:
        - {label: Rounding at zero, resolution: d_0}
        - {label: Rounding under load, resolution: d_L}
        - {label: Eccentricity, half_width: abs(I)*r_ecc/2}
        - {label: Creep, half_width: abs(I)*r_creep}
    dI_rep: {value: 0 g, uncertainty: [{label: Repeatability, standard: s_L, type: A, dof: 4}]}
    L: {value: 100 g, description: Nominal load}
    W: {value: 100 g, description: Nominal value of the weights on the instrument}
    c: {value: -0.0001 g, description: Correction of the weights}
    certified: {value: 1}
    dm:
      value: 0 g
      uncertainty:
        - {label: Weights at their nominal values, half_width: mpe}
        - {label: Drift of the weights, half_width: D}
        - {label: Buoyancy, standard: u_B}
        - {label: Convection, half_width: conv}
    dm_sub: {value: 0 g, uncertainty: [{label: Substitution, standard: u_sub}]}
    rho_a: {value: 1.2 kg/m^3, uncertainty: [{label: Density of the air, standard: u_rho_a}]}
    rho: {value: 8000 kg/m^3, uncertainty: [{label: Density of the weights, standard: u_rho}]}
    d_0: {value: 0.0001 g}
    d_L: {value: 0.0001 g}
    s_L: {value: 0.00011 g}
    r_ecc: {value: 2e-6}
    r_creep: {value: 0}
    mpe: {value: 0 g}
    D: {value: 0.00006 g}
    u_B: {value: 0.00002 g}
    conv: {value: 0 g}
    u_sub: {value: 0 g}
    u_rho_a: {value: 0 kg/m^3}
    u_rho: {value: 0 kg/m^3}
