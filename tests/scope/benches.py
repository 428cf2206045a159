"""Procedures whose budgets have a known shape."""

from instruments.models import Procedure
from labsite.example import building

BUDGET = """
format: 1
title: Voltmeter
model: E = V_x - V_s + d
results:
  E: {unit: %(result_unit)s}
inputs:
  V:   {value: 5 V}
  f:   {value: 50 Hz, description: Frequency}
  V_x: {value: 5 V, uncertainty: [{resolution: 1e-9 V}]}
  V_s: {value: 5 V}
  one: {value: 1 V}
  kHz: {value: 1 kHz}
  d:   {value: 0 V, uncertainty: [{standard: "(%(U)s)/2"}]}
coverage: {k: 2}
"""


def voltmeter_procedure(cast, U, code="P-12", result_unit="mV") -> Procedure:
    """`U` is a formula in the point V, the frequency f, `one` volt and one `kHz`."""
    return building.approved_procedure(
        cast,
        BUDGET % {"U": U, "result_unit": result_unit},
        code=code,
        title="Voltmeters",
        field="Electrical",
        measurand="DC voltage",
        method="Direct",
        unit="V",
        points=["0", "10"],
        bindings={
            "V": {"source": "point"},
            "V_s": {"source": "point"},
            "V_x": {"source": "readings", "resolution": True},
            "f": {"source": "section"},
        },
    )
