"""A fit with its predictions. It is answered at once, and leaves no record unless a budget is made of it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError

from budgets.engine.fits.as_budget import budget_of
from budgets.fits.asking import find_curve, invert_readings
from budgets.records.revisions import Revision
from budgets.revisions.services import create_budget
from labsite.core.models import User
from labsite.metrology.curves import Curve, Prediction
from labsite.metrology.decimal_marks import check_together
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import Points, read_points
from labsite.metrology.numerals import read_number

MAX_POINTS = 10_000


@dataclass(frozen=True)
class Fitted:
    fit: Curve
    forward: Prediction | None
    inverse: Prediction | None
    points: Points | None = None
    warnings: list[str] = field(default_factory=list)


@contextmanager
def _refusing(**fields: str) -> Iterator[None]:
    """`fields` names the field for each of the engine's places, where the two differ."""
    try:
        yield
    except InputError as error:
        place, bracket, index = error.place.partition("[")
        name = fields.get(place, place)
        raise ValidationError({name: f"{name}[{index}: {error.cause}" if bracket else error.cause}) from None


def _texts(place: str, typed: Any) -> Iterator[tuple[str, str]]:
    if isinstance(typed, Mapping | list | tuple):
        for key, each in typed.items() if isinstance(typed, Mapping) else enumerate(typed):
            yield from _texts(f"{place}[{key}]", each)
    elif typed is not None:
        yield place, str(typed)


def fit_curve(
    x: Sequence[str],
    y: Sequence[str],
    u: Sequence[str] | None = None,
    degree: int = 1,
    origin: str = "",
    at_x: str = "",
    observed_y: str = "",
    observed_u: str = "",
    *,
    observed_readings: Sequence[str] = (),
    model: str = "",
    start: Mapping[str, str] | None = None,
    **stated: Any,
) -> Fitted:
    """`stated` holds the points' further uncertainties, as `read_points` names them."""
    with _refusing():
        typed = {"origin": origin, "at_x": at_x, "observed_y": observed_y, "observed_u": observed_u}
        listed = {"x": x, "y": y, "u": u, "observed_readings": observed_readings, "start": start, **stated}
        check_together({place: text for name, each in (typed | listed).items() for place, text in _texts(name, each)})
        points = read_points(x, y, u, **stated)
        found = find_curve(points, degree, origin, model, start or {})
    with _refusing(x="at_x"):
        forward = found.predict(read_number(at_x, "x")) if at_x else None
    inverse, warnings, asked = None, list[str](), "observed_readings" if observed_readings else "observed_y"
    with _refusing(y=asked, x=asked, u="observed_u"):
        own = read_number(observed_u, "u", 0) if observed_u else None
        if observed_readings:
            inverse, warnings = invert_readings(found, observed_readings, own)
        elif observed_y:
            inverse = found.invert(read_number(observed_y, "y"), own)
    return Fitted(found, forward, inverse, points, [*found.warnings, *warnings])


def start_budget(user: User, fitted: Fitted, x_unit: str = "", y_unit: str = "", title: str = "") -> Revision:
    """A draft of the curve at the x that was asked for, with the coefficients as correlated inputs."""
    asked = fitted.forward or fitted.inverse
    with _refusing(budget="__all__"):
        document = budget_of(fitted.fit, asked.x if asked else None, x_unit, y_unit, title)
    return create_budget(user, document)
