"""What the command and the service both ask of the engine. Refusals are the engine's own, with its places."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import variance

from django.utils.translation import gettext as _

from budgets.engine.fits.nonlinear import fit_model
from labsite.metrology.curves import Curve, Prediction
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.fit_points import Points, read_column
from labsite.metrology.fitting import fit_polynomial
from labsite.metrology.numerals import read_number
from labsite.metrology.straight_line import mean_of

MATRICES = ("covariance_x", "covariance_y", "covariance")


def read_start(entries: Iterable[str]) -> dict[str, str]:
    """Each is a name, =, and a number."""
    start: dict[str, str] = {}
    for entry in filter(str.strip, entries):
        name, equals, value = (each.strip() for each in entry.partition("="))
        if not equals or name in start:
            cause = _("“%(text)s” is not a start value. Write each parameter once, as in b1=500.")
            raise InputError("start", cause % {"text": excerpt(entry.strip())})
        start[name] = value
    return start


def find_curve(points: Points, degree: int | str, origin: str, model: str, start: Mapping[str, str]) -> Curve:
    x0 = read_number(origin or 0, "origin")
    if not model:
        if start:
            raise InputError("model", _("Start values go with a model, which is missing."))
        return fit_polynomial(points, degree=degree, origin=x0)
    if x0 or read_number(degree, "degree") != 1:
        cause = _("The degree and the origin belong to a polynomial. Leave them out, or leave out the model.")
        raise InputError("origin" if x0 else "degree", cause)
    return fit_model(points, model, start)


def invert_readings(curve: Curve, typed: Sequence[str], u: float | None) -> tuple[Prediction, list[str]]:
    """The x for the mean of repeated readings, with a warning if they do not scatter like the points."""
    readings = read_column(typed, "y").tolist()
    if not readings:
        raise InputError("y", _("There are no readings."))
    found = curve.invert(mean_of(readings), u, count=len(readings))
    if u is not None or len(readings) < 2:
        return found, []
    from scipy.special import fdtri

    if variance(readings) <= fdtri(len(readings) - 1, curve.dof, 0.99) * (curve.residual_sd or 0) ** 2:
        return found, []
    return found, [_("The readings scatter more than the points (F test at 99 %), so the u of their x is too small.")]
