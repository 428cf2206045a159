"""Budget documents for the tests of pages, API and exports."""

from budgets.engine.document.reading import read_document
from budgets.starters.catalogue import STARTERS
from labsite.evidence.validation.budgets import CASES

# Every key of the format, in spellings that the published cases do not use.
EVERY_KEY = """
format: 1
title: "<b>Every</b> key & =1+1"
description: "Two\\nlines"
model:
  - "s = a + b\\n  - c"
  - items = s*constructor + __proto__ + V*I*[1 mm/W]
  - T = t + dt
results:
  items: {unit: µm, description: Named like a method}
  s:
  T: {unit: °F, temperature: point}
inputs:
  a:
    value: "10,00"
    unit: mm
    uncertainty:
      - {label: "=SUM(A1)", half_width: 2 µm, distribution: trapezoidal, beta: 0.50, type: B}
      - {standard: -1.0 µm, source: "ref*", dof: 12}
      - {standard: 0.4 µm, source: "ref*", dof: 12}
  b:
    value: 5 mm
    uncertainty:
      - {half_width: 2 µm, distribution: curvilinear, d: 0.5 µm, dof: inf}
      - {standard: 2.0 µm, source: "ref*", dof: 12}
      - {expanded: 3 µm, k: 1.732, distribution: rectangular}
  c:
    readings: ["1,001", "1,003", "1 000.0e-3"]
    unit: mm
    pooled_sd: 2 µm
    pooled_dof: 30
    uncertainty: [{expanded: 0.02 %, probability: 95 %, relative: true}, {resolution: 1 µm, distribution: rectangular}]
  constructor: {value: 1.50, uncertainty: [{standard: 1e-4, relative: false, distribution: triangular}]}
  __proto__: {value: 0 mm, uncertainty: []}
  V: {readings: [1.001, 1.003, 0.998, 1.000], unit: V}
  I: {readings: [2.004, 2.003, 1.997, 2.001], unit: A}
  t: {value: 20 °C, temperature: point, uncertainty: [{half_width: "[0.1 %]*abs(t) + [0.05 K]"}]}
  dt: {value: 0.1 K, temperature: difference, description: }
correlations: [{between: [a, c], r: 0.3}, {between: [c, constructor], r: -0.2}]
simultaneous: [[V, I]]
coverage: {probability: 95 %, method: second_order}
monte_carlo: {trials: 20000, seed: 18446744073709551615}
"""

GROUPS_AND_ELLIPSE = """
format: 1
title: Example reflection coefficient
model:
  - re = m*loss*cos(phi)
  - im = m*loss*sin(phi) + leak
results: {re: {}, im: {}}
inputs:
  m:
    readings: [0.501, 0.502, 0.504, 0.505, 0.504, 0.502, 0.500, 0.498, 0.497, 0.498, 0.499, 0.501, 0.503, 0.502]
    autocorrelation: 0.5
    group: =Analyser <b>
    uncertainty: [{half_width: 0.004, relative: false, distribution: arcsine, group: Connectors}]
  phi: {value: 30°, group: =Analyser <b>, uncertainty: [{standard: 0.2°}]}
  loss: {value: 1, group: Connectors, uncertainty: [{standard: 0.002}]}
  leak: {value: 0.001, uncertainty: [{standard: 0.0008, distribution: lognormal}]}
correlations: [{between: [loss, leak], r: 0.3}]
coverage: {method: dominant, ellipses: [[re, im]]}
monte_carlo: {trials: 20000, seed: 1}
"""

JOINT_ESTIMATE = """
format: 1
title: Example thermometer correction
model: y = b0 + b1*x
inputs:
  x: {value: 10, uncertainty: [{standard: 0.5}]}
  b0: {value: -0.1712, uncertainty: [{label: Drift, half_width: 0.002}, {label: =Fit <b>, standard: 0.0029, dof: 9}]}
  b1: {value: 0.00218, uncertainty: [{label: =Fit <b>, standard: 0.00067, dof: 9}]}
joint: [{label: =Fit <b>, inputs: [b0, b1], correlations: [{between: [b0, b1], r: -0.930}]}]
"""


def template(key, **changes):
    return STARTERS[key].document() | changes


def caliper(**changes):
    return template("digital-caliper", **changes)


def valid_documents():
    files = [
        path for path in sorted(CASES.glob("*.yaml")) if not path.match("*.expect.yaml") and not path.match("refuse-*")
    ]
    assert len(files) >= 30
    found = {path.stem: read_document(path.read_bytes()) for path in files}
    own = {key: template(key) for key in ("substitution", "transposition", "reversal", "linear-drift")}
    own["groups-and-ellipse"] = read_document(GROUPS_AND_ELLIPSE)
    own["joint-estimate"] = read_document(JOINT_ESTIMATE)
    return found | own | {"every-key": read_document(EVERY_KEY)}
