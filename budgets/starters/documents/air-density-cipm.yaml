format: 1
title: Density of moist air by CIPM-2007, for 600 to 1100 hPa and 15 to 27 °C
model:                                  # theta, T and P are the numbers of °C, K and Pa
  - theta = (t - [0 °C])/[1 K]
  - T = theta + 273.15
  - P = p/[1 Pa]
  - P_sv = exp(1.2378847e-5*T^2 - 1.9121316e-2*T + 33.93711047 - 6343.1645/T)
  - x_v = h*(1.00062 + 3.14e-8*P + 5.6e-7*theta^2)*P_sv/P
  - Z_1 = 1.58123e-6 - 2.9331e-8*theta + 1.1043e-10*theta^2 + (5.707e-6 - 2.051e-8*theta)*x_v + (1.9898e-4 - 2.376e-6*theta)*x_v^2
  - Z = 1 - P/T*Z_1 + (P/T)^2*(1.83e-11 - 7.65e-9*x_v^2)
  - M = 0.02896546 + 0.012011*(x_CO2 - 0.0004)
  - rho_a = f*P*M/(Z*8.314472*T)*(1 - x_v*(1 - 0.01801528/M))*[1 kg/m^3]
results:
  rho_a: {unit: kg/m^3}
inputs:
  p: {value: 985 hPa, description: Air pressure, uncertainty: [{label: Barometer, half_width: 1 hPa, source: barometer}]}
  h: {value: 45 %, description: Relative humidity, uncertainty: [{label: Hygrometer, half_width: 2 %, source: hygrometer}]}
  t: {value: 21.0 °C, description: Air temperature, uncertainty: [{label: Thermometer, half_width: 0.4 °C, source: thermometer}]}
  x_CO2: {value: 400 ppm, description: Mole fraction of carbon dioxide, uncertainty: [{label: Carbon dioxide, half_width: 100 ppm, source: carbon dioxide}]}
  f: {value: 1, description: Factor for the air formula, uncertainty: [{label: Air formula, standard: 2.2e-5, source: air formula}]}
coverage: {k: 2}
