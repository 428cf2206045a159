format: 1
code: M-MIC
title: Outside micrometers
field: Dimensional
measurand: Length
method: Comparison with gauge blocks, and a test of the measuring faces with optical flats and parallels.
basis: >-
  Only the test lengths were seen, second-hand. The budget is a convention, and was compared with no published example. The
  limits are remembered from older editions of DIN 863 and ISO 3611, for micrometers up to 50 mm.
derives_cmc: yes
conditions:
  temperature: ["19", "21"]   # LAB: goes with theta in the budget

values:
  wavelength: {label: Wavelength of the light, unit: µm, default: "0.589"}   # LAB
  flatness_limit: {label: Limit of flatness, unit: µm, default: "0.6"}
  parallelism_limit: {label: Limit of parallelism, unit: µm, default: "2"}

tests:
  condition:
    title: Condition
    checks: [Faces undamaged, Spindle and ratchet run freely]
  zero:
    title: Start of the range
    hint: An error typed here is taken off every reading.
    least: 0
    columns:
      at_start: {label: Error, unit: point}
  repeatability:
    title: Repeatability
    columns:
      repeated: {label: Reading, unit: point, count: 10, least: 5}
  faces:
    title: Flatness
    rows: [Anvil, Spindle]
    columns:
      flat_fringes: {label: Fringes}
  parallels:
    title: Parallelism
    hint: One row for each optical parallel.
    least: 3
    most: 4
    columns:
      fringes: {label: Fringes on each face, count: 2}

points:
  unit: mm
  result: E
  least: 5
  default: ["2.5", "5.1", "7.7", "10.3", "12.9", "15", "17.6", "20.2", "22.8", "25"]
  limit: up_to(point, up_to_length, usual_limit)
  columns:
    reading: {label: Reading, unit: point, count: 3, least: 1}
  indication: mean(reading) - zero_error

figures:
  # How often a reading is rounded: twice where the zero is read too.
  roundings: "2"
  zero_error: otherwise(first(at_start), 0)
  s_repeats: first(sd(repeated))

results:
  start: {label: "Error at the start, taken off every reading", formula: first(at_start), unit: result, step: resolution}
  s: {label: Standard deviation s, formula: s_repeats, unit: result, digits: 2}
  single_error:
    label: Error of single reading
    when: count(reading) > 1
    formula: result + reading - mean(reading)
    unit: result
    step: min(U, resolution)/10
    lower: lower_limit
    upper: upper_limit
    U: U
  flatness: {label: Flatness, formula: flat_fringes*wavelength/2, unit: µm, digits: 2, upper: flatness_limit}
  parallelism: {label: Parallelism, formula: largest(sum(fringes))*wavelength/2, unit: µm, digits: 2, upper: parallelism_limit}

tables:
  # Where no permissible error is typed. A longer micrometer needs one typed, or a row here.
  limits:
    up_to_length: [50 mm]
    usual_limit: [4 µm]

requires:
  - {that: flat_fringes >= 0, at: flat_fringes, say: A number of fringes cannot be negative.}
  - {that: fringes >= 0, at: fringes, say: A number of fringes cannot be negative.}
  - that: min(wavelength - [0.38 µm], [0.78 µm] - wavelength) >= 0
    at: wavelength
    say: The wavelength of visible light lies between 0.38 and 0.78 µm.

layout:
  - title: Points with several readings
    note: Each reading is judged. U takes the scatter at the point where it is larger than that of the repeatability test.
    show: [point, single_error]
  - {title: Flatness of the faces, show: [flat_fringes, flatness]}
  - {title: Parallelism and repeatability, show: [parallelism, s, start]}
  - {title: Condition, show: [condition]}

inputs:
  l: mean(reading) - zero_error
  L: {source: standard, slot: Gauge blocks}
  r: resolution*sqrt(roundings)
  u_rep: otherwise(max(s_repeats, sd(reading)), 0)/sqrt(count(reading))
  flat: sqrt(sum(flatness^2))
  parallel: parallelism

# The values here are an example. Each point brings its own.
budget:
  format: 1
  title: Error of indication of outside micrometers
  model: E = l - (L + dL + L*alpha*dt + dL_t)
  results:
    E: {unit: µm}
  inputs:
    l:
      value: 15.001 mm
      description: Mean reading
      uncertainty:
        - {label: Resolution, resolution: r}
        - {label: Repeatability, standard: u_rep, type: A}
        - {label: Flatness of the faces, resolution: flat}
        - {label: Parallelism of the faces, resolution: parallel}
    L: {value: 15 mm, description: Length of the standard}
    dL:
      value: 0 µm
      uncertainty:   # LAB: what the standard and the contact add, beside the certificate
        - {label: Drift of the gauge blocks, half_width: "[0.05 µm] + 5e-7*L"}
    dL_t: {value: 0 µm, uncertainty: [{label: Offset from 20 °C, standard: L*d_alpha*theta/3}]}
    alpha: {value: 11.5e-6 1/K, description: Coefficient of expansion}
    dt: {value: 0 K, temperature: difference, uncertainty: [{label: Difference of temperature, half_width: 0.5 K}]}   # LAB
    d_alpha: {value: 2e-6 1/K, description: Limit of the difference between the coefficients}   # LAB
    theta: {value: 1 K, temperature: difference, description: Limit of the offset from 20 °C}   # LAB
    r: {value: 1.4 µm, description: Width of the resolution}
    u_rep: {value: 0.3 µm, description: Repeatability of the mean}
    flat: {value: 0.4 µm, description: Flatness of both faces}
    parallel: {value: 0.9 µm, description: Parallelism}
  coverage: {k: 2}
