from decimal import Decimal

from pytest import approx

from budgets.scope.lookup import version_on
from certificates.scope.reviewing import review_scope
from instruments.calibrations.ranges.statements import analyse_section
from instruments.engine.hysteresis import largest_hysteresis
from instruments.models import Result
from instruments.records.range_statements import statement_of
from labsite.example import analyser
from labsite.example.multimeter import add_multimeter
from labsite.example.scope import add_scope
from labsite.example.transmitter import add_transmitter
from labsite.example.weights import add_weights


def test_the_work_is_accredited_and_its_lines_of_the_scope_hold(cast):
    for step in (add_scope, add_weights, add_multimeter, add_transmitter, analyser.add_analyser):
        step(cast)
    results = Result.objects.filter(calibration__kind="own")
    assert [(str(each), each.U, each.cmc) for each in results if each.cmc is None or each.raised_to_cmc] == []
    reviews = [each for each in review_scope(version_on(cast.today)) if each.procedures]
    assert len(reviews) == 12
    assert [(each.line.range, each.findings) for each in reviews if each.findings] == []


def test_the_multimeter_fails_as_found_and_passes_as_left(cast):
    calibration = add_multimeter(cast)
    assert (calibration.verdict_found, calibration.verdict_left) == ("fail", "pass")
    failed = calibration.results.filter(verdict="fail")
    assert [(each.at, each.upper_limit) for each in failed] == [(-19, "12.5"), (19, "12.5")]


def test_the_transmitter_shows_its_hysteresis(cast, pages):
    page = pages(cast.engineer).get(add_transmitter(cast).get_absolute_url())
    assert "0.050 psi at 50 psi" in " ".join(page.text.split())


def test_hysteresis_needs_a_point_that_was_reached_both_ways():
    one, two = Decimal(1), Decimal(2)
    assert largest_hysteresis([(one, "up", one), (two, "down", two), (one, "", two)]) is None
    twice = [(one, "up", one), (one, "down", one), (one, "up", two), (one, "down", -two)]
    assert largest_hysteresis(twice).size == 4


def test_the_analyser_gives_the_published_figures_over_its_ranges(cast):
    porosity, permeability = analyser.add_analyser(cast).sections.all()
    keys = ("largest_error", "mean_in_quadrature", "mean_added", "regression", "constant_plus_proportional")
    for section, function, figures, digit in (
        (porosity, analyser.POROSITY, [0.1567, 0.1568, 0.1683, 0.1614, 0.1619], 1e-4),
        (permeability, analyser.PERMEABILITY, [6.49, 6.36, 7.10, 5.69, 5.80], 0.01),
    ):
        forms = analyse_section(section, function.stated).forms
        assert [forms[key].constant for key in keys] == approx(figures, abs=digit / 2)
        assert statement_of(section).constant == approx(figures[1], abs=digit / 2)
