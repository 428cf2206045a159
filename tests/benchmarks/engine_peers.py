"""The benchmark's budgets, and each tool's own way of evaluating them. A tool is imported only when it runs."""

from dataclasses import dataclass
from importlib import import_module
from math import inf, sqrt

import numpy as np

PROBABILITY = 0.95
HALF_WIDTHS = {"rectangular": sqrt(3), "triangular": sqrt(6), "arcsine": sqrt(2)}


@dataclass(frozen=True)
class Case:
    name: str
    formula: str  # in the syntax that Python and all the tools share
    inputs: dict  # name: (value, [(u, distribution, dof), ...])
    swept: str
    in_gtc: str = ""  # where GTC spells the formula otherwise

    def points(self, count):
        return self.inputs[self.swept][0] * np.linspace(0.2, 2, count)

    def function(self):
        names = {"GTC": import_module("GTC")} if self.in_gtc else {}
        return eval(f"lambda {', '.join(self.inputs)}: {self.in_gtc or self.formula}", names)  # one of the texts below


END_GAUGE = Case(
    "GUM H.1",
    "ls + d - ls*(da*th + als*dth)",
    {
        "ls": (50_000_623, [(25, "normal", 18)]),
        "d": (215, [(5.8, "normal", 24), (3.9, "normal", 5), (6.7, "normal", 8)]),
        "als": (11.5e-6, [(1.15e-6, "rectangular", inf)]),
        "th": (-0.1, [(0.2, "normal", inf), (0.354, "arcsine", inf)]),
        "da": (0, [(0.577e-6, "rectangular", 50)]),
        "dth": (0, [(0.0289, "rectangular", 2)]),
    },
    "ls",
)
_KINDS = [("normal", inf), ("rectangular", inf), ("normal", 9), ("triangular", inf), ("arcsine", inf)]
TWENTY_INPUTS = Case(
    "20 inputs",
    " + ".join(f"x{i}*x{i + 1}/x{i + 2} - x{i + 3}" for i in range(0, 20, 4)),
    {f"x{i}": (10 + i, [(0.01 * (1 + i % 3), *_KINDS[i % 5])]) for i in range(20)},
    "x0",
)
CASES = (END_GAUGE, TWENTY_INPUTS)

_RESIDUE = "R0*(1 + A*y + B*y**2 + C*(y - 100)*y**3) - R"
PLATINUM = Case(
    "solve",
    f"solve({_RESIDUE}, -240, 0)",
    {
        "R": (49, [(0.0015, "normal", 9)]),
        "R0": (100.0213, [(0.002, "normal", inf)]),
        "A": (3.9088e-3, [(2e-8, "normal", inf)]),
        "B": (-5.79e-7, [(1e-10, "normal", inf)]),
        "C": (-4.2e-12, [(1e-14, "normal", inf)]),
    },
    "R",
    f"GTC.function.implicit(lambda y: {_RESIDUE}, -240, 0)",
)
MISMATCH = Case(
    "complex",
    "1/abs(1 - complex(a, b)*polar(r, phi))**2",
    {
        "a": (0.082, [(0.006, "normal", inf)]),
        "b": (-0.041, [(0.006, "normal", inf)]),
        "r": (0.131, [(0.005, "normal", 9)]),
        "phi": (0.536, [(0.035, "rectangular", inf)]),
    },
    "r",
    "1/GTC.mag_squared(1 - (a + 1j*b)*(r*GTC.exp(1j*phi)))",
)
FIRST_ORDER_CASES = (*CASES, PLATINUM, MISMATCH)


def document(case, **more):
    inputs = {
        name: {"value": value, "uncertainty": [{"standard": u, "distribution": d, "dof": dof} for u, d, dof in parts]}
        for name, (value, parts) in case.inputs.items()
    }
    return {"model": f"y = {case.formula}", "inputs": inputs, "coverage": {"probability": PROBABILITY}, **more}


# Each function sets a tool up and returns the work to be timed. First order gives U at every point.


def calchain_points(case, count):
    from budgets.engine.compiled import compile_budget

    compiled, points = compile_budget(document(case)), {case.swept: case.points(count)}
    return lambda: compiled.evaluate(points)["y"].U


def calchain_points_from_document(case, count):
    return lambda: calchain_points(case, count)()


def gtc_points(case, count):
    from GTC import reporting, ureal

    def uncertain(value, parts):
        first, *others = (ureal(0 if i else value, u, dof) for i, (u, _, dof) in enumerate(parts))
        return sum(others, first)

    function, inputs = case.function(), {name: uncertain(*each) for name, each in case.inputs.items()}

    def expanded(point):
        y = function(**inputs | {case.swept: uncertain(point, case.inputs[case.swept][1])})
        return reporting.k_factor(int(y.df), 100 * PROBABILITY) * y.u

    return lambda: [expanded(point) for point in case.points(count).tolist()]


# Monte Carlo gives the width of the shortest interval.


def calchain_trials(case, trials):
    from budgets.engine.calculation import calculate

    budget = document(case, monte_carlo={"trials": trials, "seed": 1})
    return lambda: np.ptp(calculate(budget)["results"]["y"]["monte_carlo"]["shortest"])


def metrolopy_trials(case, trials):
    import metrolopy

    shapes = {"rectangular": metrolopy.UniformDist, "arcsine": metrolopy.ArcSinDist}

    def part(value, u, distribution, dof):
        if distribution == "normal":
            return metrolopy.gummy(value, u, dof=dof)
        shape = shapes.get(distribution, metrolopy.TriangularDist)
        return metrolopy.gummy(shape(value, half_width=u * HALF_WIDTHS[distribution]))

    def uncertain(value, parts):
        first, *others = (part(0 if i else value, *each) for i, each in enumerate(parts))
        return sum(others, first)

    y = case.function()(**{name: uncertain(*each) for name, each in case.inputs.items()})
    y.p, y.cimethod = PROBABILITY, "shortest"

    def run():
        y.sim(trials)
        assert y.usim > 0
        return np.ptp(y.cisim)

    return run


def suncal_trials(case, trials):
    import suncal

    model = suncal.Model(f"y = {case.formula}")
    for name, (value, parts) in case.inputs.items():
        variable = model.var(name).measure(value)
        for u, distribution, dof in parts:
            if distribution != "normal":
                variable.typeb(distribution.replace("rectangular", "uniform"), a=u * HALF_WIDTHS[distribution])
            else:
                variable.typeb(**{"std": u} if dof == inf else {"dist": "t", "scale": u, "df": dof})

    def run():
        interval = model.monte_carlo(trials).expand("y", shortest=True, conf=PROBABILITY)
        return interval.high - interval.low

    return run


POINTS = {"Calchain": calchain_points, "Calchain, with compiling": calchain_points_from_document, "GTC": gtc_points}
TRIALS = {"Calchain": calchain_trials, "MetroloPy": metrolopy_trials, "Suncal": suncal_trials}
