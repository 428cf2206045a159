"""The points of a fit, and what is known of their uncertainties (ISO/TS 28037, clause 5)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import SupportsFloat

import numpy as np

from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError
from labsite.metrology.matrices import factorise
from labsite.metrology.numerals import read_number
from labsite.metrology.translation import _

Numbers = Iterable[SupportsFloat | str]
Matrix = Sequence[Sequence[SupportsFloat | str]]


@dataclass(frozen=True, slots=True)
class Points:
    """The three covariances are all vectors, if the points are independent of each other, or all matrices."""

    x: Array
    y: Array
    of_x: Array
    of_y: Array
    between: Array  # a row for each x, a column for each y
    weighted: bool  # otherwise each y has the variance 1, which the scatter scales afterwards

    @property
    def independent(self) -> bool:
        return self.of_y.ndim == 1

    @property
    def exact_x(self) -> bool:
        return not self.of_x.any()

    @property
    def weighting(self) -> str:
        """What a fit to them takes into account, in symbols."""
        x, y = ("u(x)", "u(y)") if self.independent else ("cov(x)", "cov(y)")
        used = {x: not self.exact_x, y: self.weighted, "cov(x, y)": self.between.any()}
        return ", ".join(symbol for symbol, is_used in used.items() if is_used)

    @property
    def span(self) -> tuple[float, float]:
        return float(self.x.min()), float(self.x.max())

    @property
    def u_x(self) -> Array:
        return np.sqrt(self.of_x if self.independent else self.of_x.diagonal())

    @property
    def u_y(self) -> Array:
        return np.sqrt(self.of_y if self.independent else self.of_y.diagonal())


def read_column(numbers: Numbers, place: str, length: int | None = None) -> Array:
    column = np.array([read_number(number, f"{place}[{index}]") for index, number in enumerate(numbers)])
    if len(column) > limits.POINTS or length not in (None, len(column)):
        cause = _("The columns must be of one length, of at most %(limit)s points.")
        raise InputError(place, cause % {"limit": limits.POINTS})
    return column


def read_points(
    x: Numbers,
    y: Numbers,
    u: Numbers | None = None,
    *,
    u_x: Numbers | None = None,
    cov_xy: Numbers | None = None,
    r_xy: Numbers | None = None,
    covariance_x: Matrix | None = None,
    covariance_y: Matrix | None = None,
    covariance: Matrix | None = None,
) -> Points:
    """`u` is that of y. `cov_xy` or `r_xy` ties each x to its own y. `covariance` is of all x, then all y."""
    xs = read_column(x, "x")
    count = len(xs)
    ys = read_column(y, "y", count)
    _check_stated_once(u=u, covariance_y=covariance_y, covariance=covariance)
    _check_stated_once(u_x=u_x, covariance_x=covariance_x, covariance=covariance)
    _check_stated_once(cov_xy=cov_xy, r_xy=r_xy, covariance=covariance)
    if covariance is not None:
        whole = _read_matrix(covariance, "covariance", count, 2)
        return Points(xs, ys, whole[:count, :count], whole[count:, count:], whole[:count, count:], weighted=True)

    of_x = _variances(u_x, "u_x", count) if covariance_x is None else _read_matrix(covariance_x, "covariance_x", count)
    of_y = _variances(u, "u", count) if covariance_y is None else _read_matrix(covariance_y, "covariance_y", count)
    own_x, own_y = (each if each.ndim == 1 else each.diagonal() for each in (of_x, of_y))
    between = _between(cov_xy, r_xy, np.sqrt(own_x) * np.sqrt(own_y))
    if u is None and covariance_y is None:
        if own_x.any():
            raise InputError("u", _("The x have uncertainties, so the y need theirs too: u_y, with 0 for an exact y."))
        return Points(xs, ys, np.zeros(count), np.ones(count), between, weighted=False)
    if (exact := (own_x == 0) & (own_y == 0)).any():
        place = "covariance_y" if u is None else "u"
        raise InputError(f"{place}[{np.argmax(exact)}]", _("An uncertainty that weights a point must be above zero."))
    if of_x.ndim == of_y.ndim == 1:
        return Points(xs, ys, of_x, of_y, between, weighted=True)
    of_x, of_y, between = (np.diag(each) if each.ndim == 1 else each for each in (of_x, of_y, between))
    if between.any():
        _check_possible(np.block([[of_x, between], [between, of_y]]), "r_xy" if cov_xy is None else "cov_xy")
    return Points(xs, ys, of_x, of_y, between, weighted=True)


def _check_stated_once(**ways: object) -> None:
    if len(given := [name for name, each in ways.items() if each is not None]) > 1:
        cause = _("Both %(one)s and %(other)s state the same uncertainties. Give only one of them.")
        raise InputError(given[1], cause % {"one": given[0], "other": given[1]})


def _variances(u: Numbers | None, place: str, count: int) -> Array:
    column = np.zeros(count) if u is None else read_column(u, place, count)
    if (column < 0).any():
        raise InputError(f"{place}[{np.argmax(column < 0)}]", _("Must be at least %(least)g.") % {"least": 0})
    return column**2


def _between(cov_xy: Numbers | None, r_xy: Numbers | None, largest: Array) -> Array:
    if r_xy is not None:
        place, stated, scale = "r_xy", read_column(r_xy, "r_xy", len(largest)), largest
        impossible = (abs(stated) > 1) | ((stated != 0) & (largest == 0))
    elif cov_xy is not None:
        place, stated, scale = "cov_xy", read_column(cov_xy, "cov_xy", len(largest)), np.ones_like(largest)
        impossible = abs(stated) > largest * (1 + 1e-9)
    else:
        return np.zeros_like(largest)
    if impossible.any():
        cause = _("The covariance of a point's x and y cannot be larger in size than u_x·u_y.")
        raise InputError(f"{place}[{np.argmax(impossible)}]", cause)
    return np.asarray(stated * scale)


def _read_matrix(rows: Matrix, place: str, count: int, coordinates: int = 1) -> Array:
    if count > limits.CORRELATED_POINTS:
        cause = _("A fit with a covariance matrix has at most %(limit)s points.")
        raise InputError(place, cause % {"limit": limits.CORRELATED_POINTS})
    size = count * coordinates
    if not size or len(rows) != size or any(len(row) != size for row in rows):
        cause = _("For %(points)s points the matrix needs %(size)s rows of %(size)s numbers.")
        raise InputError(place, cause % {"points": count, "size": size})
    matrix = np.array([read_column(row, f"{place}[{index}]") for index, row in enumerate(rows)])
    deviations = np.sqrt(abs(matrix.diagonal()))
    if len(unlike := np.argwhere(abs(matrix - matrix.T) > 1e-9 * np.outer(deviations, deviations))):
        cause = _("The matrix is not symmetric: row %(row)s, column %(column)s differs from its mirror image.")
        raise InputError(place, cause % {"row": unlike[0][0] + 1, "column": unlike[0][1] + 1})
    _check_possible(matrix, place)
    return np.asarray((matrix + matrix.T) / 2)


def _check_possible(matrix: Array, place: str) -> None:
    if factorise(matrix) is None:
        raise InputError(place, _("These covariances cannot all hold: their matrix is not positive semi-definite."))
