format: 1
title: Removal of a linear drift by two timed readings
model: X = (X1*t2 - X2*t1)/(t2 - t1)
results:
  X: {unit: V}
inputs:
  X1:
    value: 1.01862 V
    description: First reading
    uncertainty:
      - {label: Repeatability, standard: 10 µV, type: A, dof: 9}
      - {label: Voltmeter, expanded: 12 µV, k: 2, source: voltmeter}
  X2:
    value: 1.01870 V
    description: Second reading
    uncertainty:
      - {label: Repeatability, standard: 10 µV, type: A, dof: 9}
      - {label: Voltmeter, expanded: 12 µV, k: 2, source: voltmeter}
  t1: {value: 60 s, description: Time of the first since the drift began, uncertainty: [{label: Timing, half_width: 1 s}]}
  t2: {value: 180 s, description: Time of the second, uncertainty: [{label: Timing, half_width: 1 s}]}
