"""A passed round whose pilot calibrated our standard, one that waits for its evaluation, and two providers."""

from budgets.scope.models import ScopeLine
from certificates.quality.comparisons import services
from certificates.quality.comparisons.models import Comparison, ComparisonPoint
from certificates.quality.providers.models import Mean, Provider, RatingScheme
from certificates.quality.providers.services import evaluate_provider, save_provider, save_scheme
from instruments.models import Instrument, Procedure
from labsite.example import building, caliper
from labsite.example.cast import Cast

INSTITUTE = "Example National Metrology Institute"
# Each criterion with the ranks that five raters gave it (Khan, chapter 6), and its veto.
CRITERIA = {
    "Turnaround": ("4 6 4 4 3", ""),
    "Complete and correct certificates": ("3 3 2 3 4", ""),
    "Uncertainty fit for our needs": ("2 2 1 2 2", "5"),
    "Price": ("6 5 6 5 6", ""),
    "Accreditation covers the service": ("1 1 3 1 1", "8"),
    "Care of the items": ("5 4 5 6 5", ""),
    "Advice and support": ("7 7 7 7 7", ""),
}


def _others(*results: tuple[str, str]) -> list[dict[str, str]]:
    return [{"lab": f"L{number:02}", "value": value, "U": U, "k": "2"} for number, (value, U) in enumerate(results, 1)]


def _caliper_round(cast: Cast) -> None:
    day, item = building.ago(cast, days=100), caliper.caliper(cast, "ILC-01", INSTITUTE, interval_months=None)
    procedure, blocks = Procedure.objects.get(code="P-01"), Instrument.objects.get(asset="L-0001")
    sheet = caliper.caliper_sheet(procedure, blocks, {"150": caliper.READINGS["150"]})
    source = building.calibrate(cast, item, day, sheet).points.get()
    lines = [line.capability for line in ScopeLine.objects.filter(method="P-01")]
    title = "Example round: digital caliper"
    done = services.save_comparison(
        cast.engineer, Comparison(title=title, pilot=INSTITUTE, measured_on=day, item=item), lines
    )
    others = _others(("10", "15"), ("20", "20"), ("-18", "12"), ("7", "18"), ("13", "30"), ("3", "14"))
    figures = {"assigned_value": "11", "assigned_U": "7", "participants": others}
    services.save_point(
        cast.engineer, ComparisonPoint(comparison=done, name="Error at 150 mm", source=source, **figures)
    )
    services.evaluate_comparison(cast.manager, done)


def _mass_round(cast: Cast) -> None:
    waiting = Comparison(title="Example round: 1 kg weight", pilot=INSTITUTE, measured_on=building.ago(cast, days=25))
    point = ComparisonPoint(
        comparison=services.save_comparison(cast.engineer, waiting),
        name="Deviation from 1 kg",
        unit="mg",
        assigned_value="0.35",
        assigned_U="0.10",
        value="0.47",
        U="0.16",
        shared_u="0.045",
        shared_reason="example report of the pilot, whose 1 kg standard is behind both results",
        participants=_others(("0.31", "0.20"), ("0.40", "0.15"), ("0.72", "0.25"), ("0.22", "0.50")),
    )
    services.save_point(cast.engineer, point)


def _providers(cast: Cast) -> None:
    criteria = [{"name": name, "ranks": ranks.split(), "least": least} for name, (ranks, least) in CRITERIA.items()]
    scheme = save_scheme(cast.manager, RatingScheme(name="Example criteria", mean=Mean.GEOMETRIC, criteria=criteria))
    for name, scores in ((INSTITUTE, "6 10 10 5 10 9 8"), ("Example Budget Calibrations", "10 8 7 10 4 8 7")):
        provider = save_provider(cast.manager, Provider(name=name))
        by_name = dict(zip(CRITERIA, scores.split(), strict=True))
        evaluate_provider(cast.manager, provider, scheme, by_name, building.ago(cast, months=2))


def add_comparisons(cast: Cast) -> None:
    _caliper_round(cast)
    _mass_round(cast)
    _providers(cast)
