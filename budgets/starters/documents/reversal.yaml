format: 1
title: Reversal to separate a voltage from a constant offset
model:
  - x = (x1 - x2)/2*(1 + gain)
  - offset = (x1 + x2)/2
results:
  x: {unit: mV}
  offset: {unit: µV}
inputs:
  x1: {readings: [10.0032, 10.0035, 10.0031, 10.0034, 10.0033], unit: mV, description: Forward}
  x2: {readings: [-9.9991, -9.9988, -9.9992, -9.9990, -9.9989], unit: mV, description: Reversed}
  gain:
    value: 0 ppm
    description: Gain error, which reversal does not remove
    uncertainty: [{label: Certificate, expanded: 20 ppm, k: 2}]
