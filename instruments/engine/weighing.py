"""One weight against a reference (OIML R 111-1, annex C), worked through the budget that a procedure would use."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean
from typing import Any

from budgets.engine.calculation import calculate
from budgets.starters.reading import weight_template
from instruments.engine.air import CONVENTIONAL, Air, AirDensity, air_density, with_conditions
from instruments.engine.bindings import cycle_differences
from instruments.engine.conformity import decide, rule_named
from instruments.engine.permissible.weights import WEIGHT_CLASSES, weight_limit
from instruments.engine.reporting import judged_error
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import round_uncertainty
from labsite.metrology.translation import _

# In kg/m³: what weights, and the air of a laboratory, can have.
DENSITIES = {"density": (1000, 25_000), "reference_density": (1000, 25_000), "reference_air": (0.3, 2.5)}


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The nominal value is in g, other masses are in mg, and densities are in kg/m³."""

    nominal: Decimal
    cycle: str
    # All cycles, one after the other.
    readings: Sequence[Decimal]
    air: Air
    correction: Decimal
    reference_U: Decimal
    reference_k: Decimal
    instability: Decimal
    density: Decimal
    density_u: Decimal
    reference_density: Decimal
    reference_density_u: Decimal
    reference_air: Decimal
    interval: Decimal
    eccentricity: Decimal
    off_centre: Decimal
    sensitivity_weight: Decimal
    sensitivity_weight_u: Decimal
    sensitivity_indication: Decimal
    sensitivity_indication_u: Decimal
    magnetism: Decimal
    pooled_sd: Decimal | None = None


@dataclass(frozen=True)
class ClassVerdict:
    name: str
    limit: float
    U_is_small_enough: bool
    met: bool


@dataclass(frozen=True)
class Weighing:
    """In mg."""

    differences: tuple[float, ...]
    mean_difference: float
    air: AirDensity
    buoyancy: float
    deviation: float
    u_weighing: float
    u_reference: float
    # In mg². It is negative where today's air undoes more of the reference's uncertainty than it adds.
    buoyancy_variance: float
    u_comparator: float
    u: float
    k: float
    U: float
    statement: str
    classes: tuple[ClassVerdict, ...]
    warnings: tuple[str, ...]


def _certificate_apart_from_density(given: Comparison) -> float:
    """u in mg. The budget lists the density's part of the certificate by itself."""
    whole, excess = float(given.reference_U / given.reference_k), float(given.reference_air) - CONVENTIONAL
    part = abs(1000 * float(given.nominal * given.reference_density_u / given.reference_density**2) * excess)
    if part > whole:
        cause = _("The reference's density alone gave it u = %(part).2g mg, more than its certificate states.")
        raise InputError("reference_density_u", cause % {"part": part})
    return math.sqrt(whole**2 - part**2)


def weighing_document(given: Comparison) -> dict[str, Any]:
    for name, (least, most) in DENSITIES.items():
        if not least <= getattr(given, name) <= most:
            cause = _("%(value)s %(unit)s cannot be right. Is it in another unit?")
            raise InputError(name, cause % {"value": getattr(given, name), "unit": "kg/m³"})
    differences = cycle_differences(given.cycle, given.readings)
    if len(differences) < (1 if given.pooled_sd else 2):
        raise InputError("cycles", _("Give two cycles or more, or one with a standard deviation known from before."))
    document = with_conditions(weight_template(given.air.formula), given.air)
    inputs = document["inputs"]
    inputs["dI"]["readings"] = list(map(str, differences))
    inputs["dI"] |= {"pooled_sd": f"{given.pooled_sd} mg"} if given.pooled_sd else {}
    values = {
        "m": f"{given.nominal} g",
        "dm_r": f"{given.correction} mg",
        "rho_t": f"{given.density} kg/m^3",
        "u_rho_t": f"{given.density_u} kg/m^3",
        "rho_r": f"{given.reference_density} kg/m^3",
        "u_rho_r": f"{given.reference_density_u} kg/m^3",
        "rho_al": f"{given.reference_air} kg/m^3",
        "d": f"{given.interval} mg",
        "D": f"{given.eccentricity} mg",
        "e": str(given.off_centre),
    }
    for name, value in values.items():
        inputs[name]["value"] = value
    certificate, _density, instability = inputs["dm_r"]["uncertainty"]
    certificate["expanded"] = f"{2 * _certificate_apart_from_density(given)!r} mg"
    instability["standard"] = f"{given.instability} mg"
    weight, indication = inputs["f_s"]["uncertainty"]
    weight["standard"] = str(given.sensitivity_weight_u / given.sensitivity_weight)
    indication["standard"] = str(given.sensitivity_indication_u / given.sensitivity_indication)
    inputs["dm_c"]["uncertainty"][-1]["standard"] = f"{given.magnetism} mg"
    document["results"] |= {"b": {"unit": "mg"}}
    return document


def class_verdicts(grams: Decimal, deviation: float, U: float, k: float, rounding: str) -> tuple[ClassVerdict, ...]:
    """For each class that has this nominal value, judged as a worksheet would."""
    error = judged_error("error", 0.0, deviation, U, "mg", "mg")
    assert error is not None
    verdicts = []
    for name in WEIGHT_CLASSES:
        try:
            limit = weight_limit(name, grams / 1000)
        except InputError:
            continue
        decision = decide(error, round_uncertainty(U, rounding), k, -limit, limit, rule_named("weight_class"))
        verdicts.append(ClassVerdict(name, float(limit), not decision.accepts_nothing, decision.verdict == "pass"))
    return tuple(verdicts)


def weigh(given: Comparison, rounding: str = "nearest") -> Weighing:
    air, document = air_density(given.air), weighing_document(given)
    results = calculate(document, monte_carlo=False, rounding=rounding)["results"]
    found, differences = results["dm_t"], tuple(map(float, document["inputs"]["dI"]["readings"]))

    def part(*names: str) -> float:
        return math.hypot(*(row["contribution"] for row in found["contributions"] if row["input"] in names))

    u_weighing, u_reference, u_comparator = part("dI"), part("dm_r"), part("f_s", "dm_c")
    warnings = list(air.warnings)
    scale = float(given.sensitivity_weight / given.sensitivity_indication)
    if abs((scale - 1) * fmean(differences)) > found["u"] / 10:
        warnings.append(_("The comparator misreads the sensitivity weight enough to matter. Correct the readings."))
    return Weighing(
        differences=differences,
        mean_difference=fmean(differences),
        air=air,
        buoyancy=results["b"]["value"],
        deviation=found["value"],
        u_weighing=u_weighing,
        u_reference=u_reference,
        buoyancy_variance=found["u"] ** 2 - u_weighing**2 - u_reference**2 - u_comparator**2,
        u_comparator=u_comparator,
        **{key: found[key] for key in ("u", "k", "U", "statement")},
        classes=class_verdicts(given.nominal, found["value"], found["U"], found["k"], rounding),
        warnings=tuple(warnings),
    )
