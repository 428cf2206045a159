# Probabilities are fractions. `accepts` is the share of the tolerance that is accepted, with k = 2.
published:
  source: D. Deaver, Guardbanding with confidence; the figures as the tests of Suncal quote them
  # The limits lie at two standard deviations of a normal process.
  cases:
  - {tur: 4, accepts: 1, false_accept: 0.008, false_reject: 0.015}
  - {tur: 2, accepts: 0.91, false_accept: 0.008, false_reject: 0.066}
bands:
  source: Computed with Suncal 1.7.1
  cases:
  - {tur: 1.1, in_tolerance: 80, rss: 0.4165978, rp10: 0.3409091, four_to_one: 0.6742157}
  - {tur: 1.5, in_tolerance: 95, rss: 0.7453560, rp10: 0.5833333, four_to_one: 0.8384731}
  - {tur: 2, in_tolerance: 95, rss: 0.8660254, rp10: 0.75, four_to_one: 0.9079129}
  - {tur: 2.5, in_tolerance: 80, rss: 0.9165151, rp10: 0.85, four_to_one: 0.9385959}
  - {tur: 3.9, in_tolerance: 95, rss: 0.9665680, rp10: 0.9935897, four_to_one: 0.9979631}
priors:
  source: Computed with Suncal 1.7.1; the inputs are ours
  given: {U: '0.2', k: '2', lower: '0.4', upper: '1.6', accept_lower: '0.45', accept_upper: '1.55', process_mean: '1', process_sd: '0.5'}
  # False accepts, false rejects, and the share of the accepted items that are bad.
  cases:
    normal: [0.01349586, 0.06410532, 0.01876377]
    rectangular: [0.02281481, 0.08057461, 0.03592541]
    triangular: [0.01507872, 0.06506171, 0.02185915]
    laplace: [0.00889360, 0.04534018, 0.01139695]
    gamma: [0.01393618, 0.07075536, 0.01869502]
    lognormal: [0.01102863, 0.06978110, 0.01399782]
conditional_target: {source: Computed with Suncal 1.7.1, U: '0.5', parameter: 2 %; 80 %, guard_band: 0.16646205}
