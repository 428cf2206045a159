format: 1
title: Weight against a reference weight
model:
  - b = m*(rho_a - rho_0)*(1/rho_t - 1/rho_r)
  - dm_t = dm_r + (dI + b)*f_s + dm_c
results:
  dm_t: {unit: mg, description: Conventional mass minus nominal value}
inputs:
  m: {value: 1 kg, description: Nominal mass}
  dI: {readings: [0.415, 0.430, 0.410, 0.440, 0.410], unit: mg, description: Comparator}
  dm_r:
    value: 0.12 mg
    description: Correction of the reference
    uncertainty:                        # the first two make up a certificate's U of 0.15 mg
      - {label: Certificate, expanded: "sqrt([0.15 mg]^2 - (2*m*(rho_al - rho_0)*u_rho_r/rho_r^2)^2)", k: 2}
      - {label: Density of the reference, standard: "m*(rho_0 - rho_al)*u_rho_r/rho_r^2", source: "standard:density"}
      - {label: Instability of the reference, standard: "2e-8*m", source: instability}
  rho_t:
    value: 7900 kg/m^3
    description: Density of the weight
    uncertainty: [{label: Density of the weight, standard: "1*u_rho_t", source: density}]
  u_rho_t: {value: 30 kg/m^3, description: u of the weight's density}
  rho_r:
    value: 8010 kg/m^3
    description: Density of the reference
    uncertainty: [{label: Density of the reference, standard: "1*u_rho_r", source: "standard:density"}]
  u_rho_r: {value: 1.5 kg/m^3, description: u of the reference's density}
  rho_al: {value: 1.19 kg/m^3, description: Air at the reference's calibration}
  rho_0: {value: 1.2 kg/m^3, description: Conventional density of air}
  rho_a:
    value: 1.2 kg/m^3
    description: Density of the air
    uncertainty: [{label: Air not measured, half_width: 0.12 kg/m^3, source: air}]
  f_s:
    value: 1
    description: Sensitivity of the comparator
    uncertainty:
      - {label: Sensitivity weight, standard: "[0.003 mg]/[10 mg]", source: sensitivity weight}
      - {label: Indication of the sensitivity weight, standard: "[0.005 mg]/[10 mg]", source: sensitivity indication}
  d: {value: 0.01 mg, description: Scale interval of the comparator}
  D: {value: 0.04 mg, description: Range of the eccentricity test}
  e: {value: 0.2, description: "Off-centre distance over that of the test, d1/d2"}
  dm_c:
    value: 0 mg
    description: Errors of the comparator
    uncertainty:
      - {label: Scale interval, half_width: "1*d", distribution: triangular}
      - {label: Eccentricity, half_width: "e*D/2"}
      - {label: Magnetism, standard: 0 mg}
coverage: {probability: 0.9545}
