"""A fit with its predictions. It is answered at once, and leaves no record unless a budget is made of it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.documents import part
from budgets.engine.fits.as_budget import budget_of, extrapolation_warning, value_as_x, with_notes
from budgets.engine.fits.inverse_budget import inverse_budget_of
from budgets.engine.fits.naming import Naming
from budgets.fits.asking import find_curve, invert_one, invert_readings, warnings_about
from budgets.fits.joining import joined
from budgets.records.revisions import Revision
from budgets.revisions.extending import check_extended, input_of
from budgets.revisions.services import create_budget, save_draft
from labsite.core.errors import refusing_at
from labsite.core.models import User
from labsite.core.roles import ENGINEERS
from labsite.metrology.curves import Curve, Observed, Prediction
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
    # What `inverse` is the x of.
    observed: Observed | None = None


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
    inversion, asked = None, "observed_readings" if observed_readings else "observed_y"
    with _refusing(y=asked, x=asked, u="observed_u"):
        own = read_number(observed_u, "u", 0) if observed_u else None
        if observed_readings:
            inversion = invert_readings(found, observed_readings, own)
        elif observed_y:
            inversion = invert_one(found, observed_y, own)
    warnings = warnings_about(found, points)
    if inversion is None:
        return Fitted(found, forward, None, points, warnings)
    return Fitted(found, forward, inversion.found, points, [*warnings, *inversion.warnings], inversion.observed)


def put_into_budget(
    user: User,
    fitted: Fitted,
    x_unit: str = "",
    y_unit: str = "",
    title: str = "",
    *,
    revision: Revision | None = None,
    input: str = "",
    result: str = "",
    prefix: str = "",
) -> tuple[Revision, list[str]]:
    """Adds the curve to a draft, or without one starts a budget; and gives its warnings.

    x is the draft's `input`, whose value stays, or else a new input at the x that was asked for.
    If only the x for an observed y was asked, that x is the result, and `input` names the new input y.
    """
    user.require(ENGINEERS)
    observed = None if fitted.forward else fitted.observed
    if observed and revision and input in part(revision.document, "inputs"):
        cause = _("The observed y becomes a new input. To take this input as x, leave the observed y empty.")
        raise ValidationError({"input": cause})
    with refusing_at("input"):
        given = input_of(revision.document, input) if revision and input and not observed else None
    naming = Naming(result or ("x" if observed else "y"), input, prefix, given)
    with _refusing(budget="__all__"):
        asked = fitted.forward or fitted.inverse
        x = value_as_x(given, x_unit) if given else asked.x if asked else None
        if observed:
            document = inverse_budget_of(fitted.fit, observed, x_unit, y_unit, title, naming=naming)
        else:
            document = budget_of(fitted.fit, x, x_unit, y_unit, title, naming=naming)
    document = with_notes(document, fitted.warnings)
    warnings = [each for each in [extrapolation_warning()] if each in document["description"]]
    if revision is None:
        return create_budget(user, document), warnings
    with refusing_at():
        document = joined(revision.document, document, naming)
        check_extended(revision.document, document)
    return save_draft(user, revision, document, _("A fitted curve")), warnings
