"""What a budget asks to have reported: its `coverage` and `monte_carlo` keys."""

from dataclasses import dataclass

from budgets.engine.document import fields as read
from labsite.metrology import limits
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import read_whole_number
from labsite.metrology.translation import _

METHODS = ("first_order", "second_order", "dominant", "monte_carlo")
DEFAULT_PROBABILITY = 0.9545
DEFAULT_TRIALS = 1_000_000
LARGEST_SEED = 2**64 - 1


@dataclass(frozen=True, slots=True)
class Coverage:
    probability: float = DEFAULT_PROBABILITY  # under a stated k, that of the Monte Carlo intervals
    k: float | None = None
    method: str = "first_order"
    ellipses: tuple[tuple[str, str], ...] = ()  # pairs of results


@dataclass(frozen=True, slots=True)
class Simulation:
    trials: int | None = DEFAULT_TRIALS  # None is adaptive
    seed: int | None = None


def read_coverage(value: object) -> Coverage:
    fields = read.read_fields(value, "coverage", ("probability", "k", "method", "ellipses"))
    method = read.read_choice(fields.get("method", METHODS[0]), "coverage.method", METHODS)
    ellipses = _read_pairs(fields["ellipses"]) if "ellipses" in fields else ()
    if "k" not in fields:
        stated = fields.get("probability")
        probability = DEFAULT_PROBABILITY if stated is None else read.read_probability(stated, "coverage.probability")
        return Coverage(probability, None, method, ellipses)
    if "probability" in fields:
        raise InputError("coverage", _("Give either “k” or “probability”, not both."))
    if method in ("dominant", "monte_carlo"):
        cause = _("The method “%(method)s” finds k itself. Give a probability instead.")
        raise InputError("coverage.k", cause % {"method": method})
    return Coverage(DEFAULT_PROBABILITY, read.read_coverage_factor(fields["k"], "coverage.k"), method, ellipses)


def _read_pairs(value: object) -> tuple[tuple[str, str], ...]:
    pairs = []
    for index, entry in enumerate(read.read_list(value, "coverage.ellipses", limits.ELLIPSES)):
        place = f"coverage.ellipses[{index}]"
        names = [read.read_text(name, place) for name in entry[:3]] if isinstance(entry, list | tuple) else []
        if len(names) != 2 or names[0] == names[1] or not all(names):
            raise InputError(place, _("An ellipse needs two different results, as in “ellipses: [[R, X]]”."))
        pairs.append((names[0], names[1]))
    return tuple(dict.fromkeys(pairs))


def read_simulation(value: object, coverage: Coverage, results: int) -> Simulation:
    fields = read.read_fields(value, "monte_carlo", ("trials", "seed"))
    seed = read_whole_number(fields["seed"], "monte_carlo.seed", 0, LARGEST_SEED) if "seed" in fields else None
    stated = fields.get("trials", DEFAULT_TRIALS)
    most = limits.TRIALS // results
    trials = (
        None if stated == "adaptive" else read_whole_number(stated, "monte_carlo.trials", limits.LEAST_TRIALS, most)
    )
    if (trials or min(most, limits.ADAPTIVE_TRIALS)) * (1 - coverage.probability) < 10:
        cause = _("Too few trials would fall outside an interval of this probability to find its ends.")
        raise InputError("monte_carlo.trials", cause)
    return Simulation(trials, seed)
