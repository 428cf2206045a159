import csv
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction

from budgets.scope.lookup import version_on
from certificates.engine.comparison import Stated, inherited, score
from certificates.quality.comparisons import services
from certificates.quality.comparisons.models import Comparison, ComparisonPoint
from certificates.quality.comparisons.participants import read_participants
from certificates.quality.comparisons.scoring import score_round
from certificates.quality.nonconformities.models import Nonconformity
from certificates.quality.providers.models import Provider
from certificates.quality.providers.services import save_provider
from certificates.scope.confirmations import last_confirmations
from instruments.calibrations.services import withdraw_calibration
from instruments.engine.components import Component
from labsite.core.errors import Conflict
from labsite.core.files.tables import TableError
from labsite.core.models import LabSettings
from labsite.evidence.validation.example import EXAMPLES
from labsite.example import building
from labsite.example.scope import add_scope
from tests.builders import Scales

# ISO 13528:2022, E.4: assigned value 0.044 mg/kg with U = 0.0082, and σ = 0.0066.
MERCURY = EXAMPLES / "iso13528-e4-mercury.csv"
PILOT = "Example National Metrology Institute"
TYPED = {"unit": "mg", "assigned_value": "0.35", "assigned_U": "0.10", "value": "0.47", "U": "0.16"}


def a_round(cast, figures=TYPED, lines=(), **fields):
    usual = {"title": "1 kg", "pilot": PILOT, "measured_on": cast.today}
    comparison = services.save_comparison(cast.engineer, Comparison(**usual | fields), lines)
    return services.save_point(cast.engineer, ComparisonPoint(comparison=comparison, name="1 kg", **figures)).comparison


def En(comparison):
    return score_round(comparison)[0].ours.scores.En.value


@pytest.fixture
def weighing(cast):
    """0.40 mg with U = 0.16 mg, of which u = 0.045 mg comes from the pilot's certificate, two links up."""
    scales = Scales(cast)
    row = {"nominal": "1", "value": "0.2", "uncertainty": "0.090", "k": "2"}
    sheet = [{"states": "correction", "unit": "kg", "result_unit": "mg", "points": [row]}]
    reference = building.outside_certificate(cast, scales.weight(), building.ago(cast, days=9), sheet)
    return scales.compare([scales.compare([reference], u="0.025", days=5)], u="0.0612")


def from_the_chain(cast, weighing, pilot=PILOT, **figures):
    usual = {"source": weighing.points.get(), "assigned_value": "0.28", "assigned_U": "0.10"}
    return a_round(cast, usual | figures, item=weighing.instrument, pilot=pilot)


def test_all_21_scores_of_the_mercury_round_are_reproduced(cast, api):
    client = api(cast.engineer)
    made = client.post("/api/v1/comparisons/", {"title": "Hg", "pilot": "P", "measured_on": str(cast.today)}).json()
    figures = {"name": "Hg", "unit": "mg/kg", "assigned_value": "0.044", "assigned_U": "0.0082", "sigma": "0.0066"}
    point = client.post("/api/v1/comparison-points/", figures | {"comparison": made["id"]}).json()
    file = SimpleUploadedFile("mercury.csv", MERCURY.read_bytes())
    client.post(f"/api/v1/comparison-points/{point['id']}/participants/", {"file": file}, format="multipart")
    [scored] = client.get(f"/api/v1/comparisons/{made['id']}/scores/").json()
    assert len(scored["participants"]) == 21
    for found, printed in zip(scored["participants"], csv.DictReader(MERCURY.read_text().splitlines()), strict=True):
        for name in ("En", "zeta", "z"):
            assert found[name] == pytest.approx(float(printed[name]), abs=1e-6)
        assert round(found["En"], 2) == float(printed["En_printed"])
        assert found["passes"] == (abs(float(printed["En"])) <= 1)
    assert (scored["ours"], scored["problem"]) == (None, "Our result is missing.")


def test_a_stated_shared_part_raises_En(cast):
    assert round(En(a_round(cast)), 3) == 0.636
    assert round(En(a_round(cast, TYPED | {"shared_u": "0.045", "shared_reason": "Report"})), 3) == 0.862


def test_the_covariance_comes_from_the_chain_when_the_pilot_calibrated_our_standard(cast, weighing):
    [scored] = score_round(from_the_chain(cast, weighing, PILOT.upper()))
    assert (scored.point.value, scored.point.U, float(scored.sharing.u)) == ("0.40", "0.16", pytest.approx(0.045))
    assert (round(scored.ours.scores.En.value, 3), round(scored.independent_En, 3)) == (0.862, 0.636)
    assert "NMI-" in scored.assumption


def test_another_pilot_shares_nothing_until_it_is_known_to_be_the_same_lab(cast, weighing):
    comparison = from_the_chain(cast, weighing, "ENMI")
    assert round(En(comparison), 3) == 0.636
    assert PILOT in score_round(comparison)[0].assumption
    frozen = services.evaluate_comparison(cast.manager, from_the_chain(cast, weighing, "ENMI"))
    save_provider(cast.engineer, Provider(name=PILOT, other_names="ENMI"))
    assert (round(En(comparison), 3), round(En(frozen), 3)) == (0.862, 0.636)


def test_our_result_and_the_shared_part_are_converted_to_the_points_unit(cast, weighing):
    assert round(En(from_the_chain(cast, weighing, unit="µg", assigned_value="280", assigned_U="100")), 3) == 0.862
    with pytest.raises(ValidationError, match="unit"):
        from_the_chain(cast, weighing, unit="mm")


def test_drift_and_interpolation_are_not_the_pilots():
    names = {"7:0:1": 0.03, "7:0:stack:a+b": 0.04, "7:0:drift:1:3": 1, "7:0:interpolation:2": 1, "8:0:1": 1}
    components = tuple(Component(source, int(source[0]), "", u) for source, u in names.items())
    assert inherited(components, {7}) == {7: pytest.approx(0.05)}


def test_where_the_chain_would_share_more_than_the_pilots_u_the_lab_must_state_the_part(cast, weighing):
    with pytest.raises(ValidationError, match="State the part"):
        services.evaluate_comparison(cast.manager, from_the_chain(cast, weighing, assigned_U="0.05"))
    stated = from_the_chain(cast, weighing, assigned_U="0.05", shared_u="0", shared_reason="Another method")
    assert En(stated) == pytest.approx(0.12 / (0.16**2 + 0.05**2) ** 0.5)


def test_a_withdrawn_calibration_cannot_be_our_result(cast, weighing):
    comparison = from_the_chain(cast, weighing)
    withdraw_calibration(cast.manager, weighing, "Wrong weight")
    with pytest.raises(ValidationError, match="corrected or withdrawn"):
        services.evaluate_comparison(cast.manager, comparison)


@pytest.mark.parametrize(("passes", "status"), [(True, "pass"), (False, "fail")])
def test_En_of_exactly_one_is_decided_by_the_setting_of_that_day(cast, passes, status):
    assert (10.3 - 10.25) / (0.03**2 + 0.04**2) ** 0.5 > 1
    LabSettings.objects.update(en_limit_passes=passes)
    figures = {"value": "10.3", "U": "0.03", "assigned_value": "10.25", "assigned_U": "0.04"}
    done = services.evaluate_comparison(cast.manager, a_round(cast, figures))
    LabSettings.objects.update(en_limit_passes=not passes)
    assert (done.status, score_round(done)[0].ours.passes) == (status, passes)


@pytest.mark.parametrize(("value", "signal"), [("0.2", ""), ("-0.21", "warning"), ("0.3", "action")])
def test_z_signals_begin_beyond_two_and_at_three(value, signal):
    assert score(Stated(Decimal(value)), Stated(Decimal(0), Decimal(1)), Decimal("0.1")).z.signal == signal


def test_a_failed_round_opens_one_nonconformity_and_is_frozen(cast, api):
    comparison = a_round(cast, TYPED | {"value": "0.60"})
    address, point = f"/api/v1/comparisons/{comparison.pk}/", comparison.points.get()
    assert api(cast.engineer).post(f"{address}evaluate/").status_code == 403
    assert api(cast.manager).post(f"{address}evaluate/").json()["status"] == "fail"
    assert api(cast.manager).post(f"{address}evaluate/").status_code == 400
    assert "En = 1.325" in Nonconformity.objects.get().description
    assert api(cast.engineer).patch(f"/api/v1/comparison-points/{point.pk}/", {"value": "0.4"}).status_code == 400
    assert api(cast.engineer).delete(address).status_code == 400
    for rows in (Comparison._base_manager, ComparisonPoint._base_manager):
        with pytest.raises(IntegrityError), transaction.atomic():
            rows.update(version=99)


def test_nobody_evaluates_figures_that_changed_after_they_looked(cast):
    seen = a_round(cast)
    point = ComparisonPoint.objects.get()
    point.value = "0.9"
    services.save_point(cast.engineer, point)
    with pytest.raises(Conflict):
        services.evaluate_comparison(cast.manager, seen, seen.version)
    with pytest.raises(PermissionDenied):
        services.save_point(cast.auditor, point)


def test_only_a_passed_round_confirms_its_lines_in_every_version(cast, api):
    add_scope(cast)
    line = version_on(building.ago(cast, years=5)).lines.first().capability
    days = [building.ago(cast, days=days) for days in (30, 20, 10)]
    passed = services.evaluate_comparison(cast.manager, a_round(cast, lines=[line], measured_on=days[0]))
    services.evaluate_comparison(cast.manager, a_round(cast, TYPED | {"value": "9"}, [line], measured_on=days[1]))
    draft = a_round(cast, measured_on=days[2])
    assert api(cast.engineer).patch(f"/api/v1/comparisons/{draft.pk}/", {"lines": [line.pk]}).json()["lines"] == [
        line.pk
    ]
    assert last_confirmations([line.pk], cast.today)[line.pk].url == passed.get_absolute_url()
    assert last_confirmations([line.pk], building.ago(cast, days=31)) == {}
    review = api(cast.auditor).get(f"/api/v1/scopes/{version_on(cast.today).pk}/review/")
    assert str(days[0]) in review.content.decode()
    assert api(cast.engineer).delete(f"/api/v1/comparisons/{draft.pk}/").status_code == 204


@pytest.mark.parametrize(
    ("figures", "field"),
    [
        ({"U": "0"}, "U"),
        ({"value": "NaN"}, "value"),
        ({"assigned_U": ""}, "assigned_U"),
        ({"assigned_k": "0.5"}, "assigned_k"),
        ({"sigma": "-1"}, "sigma"),
        ({"unit": "bananas"}, "unit"),
        ({"shared_u": "0.06", "shared_reason": "Report"}, "shared_u"),
        ({"shared_u": "0.04"}, "shared_reason"),
        ({"participants": [{"lab": "A", "value": "1"}, {"lab": "a", "value": "2"}]}, "participants"),
    ],
)
def test_a_wrong_figure_is_refused_at_its_field(cast, figures, field):
    with pytest.raises(ValidationError) as refusal:
        a_round(cast, TYPED | figures)
    assert list(refusal.value.message_dict) == [field]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("lab,value,u\nA,1,0.1", "expanded uncertainty"),
        ("lab,value (g),U\nA,1,0.1", "not in this point's unit"),
        ("lab,value,U (%)\nA,1,5", "not in this point's unit"),
        ("lab,value,U\nA,1,0.1\nB,<0.015,", "Row 3"),
        ("lab,value,U\nA,1,0.1\nTotal,1,0.1", "Row 3.*not a participant"),
        ("lab,value,U\nA,1,-0.1", "Row 2, U"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(table, cause):
    with pytest.raises(TableError, match=cause):
        read_participants(table, "mg")


def test_a_header_can_give_the_unit_and_k():
    rows = read_participants("Лабораторія;Результат, mg;U (k = 3), mg\nА;0,10;0,03\nБ;0,2;", "mg")
    assert [tuple(row.values()) for row in rows] == [("А", "0.10", "0.03", "3"), ("Б", "0.2", "", "")]


def test_the_page_asks_about_a_doubtful_number_and_gives_the_table_back(cast, pages):
    point = a_round(cast).points.get()
    client, address = pages(cast.engineer), f"/comparisons/points/{point.pk}/participants/"
    sent = {"pasted": 'lab\tvalue\tU\n<b>"A"$\t1,234\t1', "k": "2"}
    assert '<select name="decimal"' in client.post(address, sent).content.decode()
    client.post(address, sent | {"decimal": "comma"})
    client.post(address, sent | {"pasted": client.get(address).context["form"].initial["pasted"]})
    assert ComparisonPoint.objects.get().participants == [{"lab": '<b>"A"$', "value": "1.234", "U": "1", "k": "2"}]
    assert "&lt;b&gt;" in client.get(point.get_absolute_url()).content.decode()
    assert b"data:image/svg" in client.get(f"/comparisons/points/{point.pk}/chart/").content
