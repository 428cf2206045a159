"""A fit with its predictions. It is answered at once and leaves no record."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.exceptions import ValidationError

from labsite.metrology.decimal_marks import check_together
from labsite.metrology.errors import InputError
from labsite.metrology.fitting import Fit, Prediction, fit
from labsite.metrology.numerals import read_number

MAX_POINTS = 10_000


@dataclass(frozen=True)
class Fitted:
    fit: Fit
    forward: Prediction | None
    inverse: Prediction | None


@contextmanager
def _refusing(**fields: str) -> Iterator[None]:
    """`fields` names the field for each of the engine's places, where the two differ."""
    try:
        yield
    except InputError as error:
        place, bracket, _index = error.place.partition("[")
        raise ValidationError({fields.get(place, place): str(error) if bracket else error.cause}) from None


def fit_curve(
    x: Sequence[str],
    y: Sequence[str],
    u: Sequence[str] | None = None,
    degree: int = 1,
    origin: str = "",
    at_x: str = "",
    observed_y: str = "",
    observed_u: str = "",
) -> Fitted:
    with _refusing():
        typed = {"origin": origin, "at_x": at_x, "observed_y": observed_y, "observed_u": observed_u}
        for name, cells in (("x", x), ("y", y), ("u", u or ())):
            typed |= {f"{name}[{index}]": cell for index, cell in enumerate(cells)}
        check_together({place: str(text) for place, text in typed.items()})
        found = fit(x, y, u, degree=degree, origin=read_number(origin or 0, "origin"))
    with _refusing(x="at_x"):
        forward = found.predict(read_number(at_x, "x")) if at_x else None
    with _refusing(y="observed_y", x="observed_y", u="observed_u"):
        own = read_number(observed_u, "u", 0) if observed_u else None
        inverse = found.invert(read_number(observed_y, "y"), own) if observed_y else None
    return Fitted(found, forward, inverse)
