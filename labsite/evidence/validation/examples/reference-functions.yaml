# A row holds a temperature in °C and the function's value, which is compared to half a unit in its last digit.
- function: emf_type_B
  inverse: t_type_B
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [250.0, '0.291280']
    - [600.0, '1.791868']
    - [1000.0, '4.834339']
    - [1800.0, '13.591303']
- function: emf_type_E
  inverse: t_type_E
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [-200.0, '-8.824581']
    - [100.0, '6.318930']
    - [500.0, '37.005354']
    - [1000.0, '76.372826']
- function: emf_type_J
  inverse: t_type_J
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [-200.0, '-7.890483']
    - [100.0, '5.268916']
    - [500.0, '27.392631']
    - [1000.0, '57.953410']
- function: emf_type_K
  inverse: t_type_K
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [-200.0, '-5.891404']
    - [100.0, '4.096230']
    - [500.0, '20.644286']
    - [1000.0, '41.275606']
- function: emf_type_N
  inverse: t_type_N
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [-200.0, '-3.990376']
    - [100.0, '2.774124']
    - [500.0, '16.747857']
    - [1000.0, '36.255538']
- function: emf_type_R
  inverse: t_type_R
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [100.0, '0.647396']
    - [1000.0, '10.505958']
    - [1500.0, '17.450653']
    - [1700.0, '20.221696']
- function: emf_type_S
  inverse: t_type_S
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [100.0, '0.645913']
    - [1000.0, '9.587098']
    - [1500.0, '15.581669']
    - [1700.0, '17.947302']
- function: emf_type_T
  inverse: t_type_T
  unit: 'mV'
  source: Computed from the coefficients of NIST Monograph 175, and compared with two independent programs
  rows:
    - [-200.0, '-5.602961']
    - [-100.0, '-3.378582']
    - [100.0, '4.278519']
    - [400.0, '20.871970']
- function: its90_wr
  inverse: its90_t
  unit: ''
  source: H. Preston-Thomas, Metrologia 27 (1990) 3, table 1
  rows:
    - [-259.3467, '0.00119007']
    - [-248.5939, '0.00844974']
    - [-218.7916, '0.09171804']
    - [-189.3442, '0.21585975']
    - [-38.8344, '0.84414211']
    - [0.01, '1.00000000']
    - [29.7646, '1.11813889']
    - [156.5985, '1.60980185']
    - [231.928, '1.89279768']
    - [419.527, '2.56891730']
    - [660.323, '3.37600860']
    - [961.78, '4.28642053']
- function: water_density
  unit: 'kg/m^3'
  source: NIST IR 7383, GLP 10, table 2
  rows:
    - [10.0, '999.70270']
    - [15.0, '999.10257']
    - [20.0, '998.20675']
    - [25.0, '997.04702']
- function: vapour_over_water
  unit: 'Pa'
  source: Computed from the coefficients of B. Hardy (1998), and compared with IAPWS
  rows:
    - [-20.0, '125.584']
    - [0.01, '611.657']
    - [20.0, '2339.26']
    - [50.0, '12352.7']
    - [90.0, '70181']
- function: vapour_over_ice
  unit: 'Pa'
  source: Computed from the coefficients of B. Hardy (1998), and compared with IAPWS
  rows:
    - [-50.0, '3.93548']
    - [-20.0, '103.232']
    - [-5.0, '401.739']
