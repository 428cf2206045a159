"""Choosing an accuracy class, referring a transducer's error, and splitting an error into its parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from labsite.metrology.errors import InputError
from labsite.metrology.straight_line import fit_line
from labsite.metrology.translation import _

CLASS_SERIES = tuple(map(Decimal, ("1", "1.5", "2", "2.5", "3", "4", "5", "6")))
# How many times smaller than the item's a standard's limit should be.
LEAST_STANDARD_RATIO = 4


def class_within(reduced_error: Decimal) -> Decimal:
    """The coarsest class of the series (1, 1.5, 2, 2.5, 3, 4, 5, 6)·10ⁿ that does not pass this many per cent."""
    if reduced_error <= 0:
        raise InputError("", _("No class has an error of zero."))
    classes = (step.scaleb(reduced_error.adjusted()) for step in CLASS_SERIES)
    return max(one for one in classes if one <= reduced_error)


@dataclass(frozen=True)
class Transducer:
    """A nominal function. A square-root one is that of a flow transmitter fed with a differential pressure."""

    input_low: Decimal
    input_high: Decimal
    output_low: Decimal
    output_high: Decimal
    square_root: bool = False

    def __post_init__(self) -> None:
        for name, span in (("input_high", self.input_span), ("output_high", self.output_span)):
            if not span:
                raise InputError(name, _("The two ends of a range must differ."))

    @property
    def input_span(self) -> Decimal:
        return self.input_high - self.input_low

    @property
    def output_span(self) -> Decimal:
        return self.output_high - self.output_low

    def output_at(self, x: Decimal) -> Decimal:
        share = (x - self.input_low) / self.input_span
        return self.output_low + self.output_span * (abs(share).sqrt().copy_sign(share) if self.square_root else share)

    def input_at(self, y: Decimal) -> Decimal:
        share = (y - self.output_low) / self.output_span
        return self.input_low + self.input_span * (share * abs(share) if self.square_root else share)


@dataclass(frozen=True)
class Referred:
    value: Decimal
    error: Decimal
    # Per cent of the value, unless that is zero, and of the span.
    relative: Decimal | None
    reduced: Decimal


@dataclass(frozen=True)
class TransducerError:
    input: Referred
    output: Referred


def refer_error(transducer: Transducer, x: Decimal, output: Decimal) -> TransducerError:
    """The error of giving `output` for the true input `x`: Y − f(X) at the output, and f⁻¹(Y) − X at the input."""

    def referred(true: Decimal, found: Decimal, span: Decimal) -> Referred:
        error = found - true
        return Referred(true, error, 100 * error / true if true else None, 100 * error / abs(span))

    return TransducerError(
        referred(x, transducer.input_at(output), transducer.input_span),
        referred(transducer.output_at(x), output, transducer.output_span),
    )


@dataclass(frozen=True)
class Run:
    """The errors at one point, going up and, if it was read, coming down."""

    reference: Decimal
    up: Decimal
    down: Decimal | None = None


@dataclass(frozen=True)
class PointParts:
    reference: float
    error: float
    multiplicative: float
    linearity: float
    hysteresis: float | None


@dataclass(frozen=True)
class ErrorParts:
    additive: float
    # The error per unit of the reference value.
    multiplicative: float
    # The largest sizes over the points.
    linearity: float
    hysteresis: float | None
    points: tuple[PointParts, ...]


def split_error(runs: Sequence[Run]) -> ErrorParts:
    """A least-squares line through the mean errors gives the additive and multiplicative parts, and its residuals the
    linearity. Hysteresis is down minus up."""
    xs = [float(run.reference) for run in runs]
    errors = [float(run.up if run.down is None else (run.up + run.down) / 2) for run in runs]
    line = fit_line(xs, errors)
    if line is None or len(set(xs)) < 3:
        raise InputError("points", _("Splitting an error needs at least three different points."))
    points = tuple(
        PointParts(x, error, line.slope * x, error - line.at(x), None if run.down is None else float(run.down - run.up))
        for run, x, error in zip(runs, xs, errors, strict=True)
    )
    hysteresis = max((abs(point.hysteresis) for point in points if point.hysteresis is not None), default=None)
    return ErrorParts(line.intercept, line.slope, max(abs(point.linearity) for point in points), hysteresis, points)
