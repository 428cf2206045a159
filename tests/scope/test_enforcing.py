"""The scope in a calibration, and in the question whether a job can be done."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from budgets.scope import services
from certificates.issuing.drafts import prepare_certificate
from certificates.issuing.services import issue_certificate
from certificates.issuing.signatory import Signatory
from certificates.scope.enquiries import enquire
from labsite.core.files.storage import read_file
from labsite.core.models import LabSettings
from labsite.example.scope import CALIPERS
from tests.builders import CaliperBench, authorise_manager
from tests.certificates.test_pdf import pages_of
from tests.scope.scopes import HIGH, LOW, START, scope_of

STEADY = {nominal: [nominal] * 3 for nominal in ("30", "71.5", "150")}


def reported(calibration):
    return [(each.reported_U, each.raised_to_cmc, each.cmc is not None) for each in calibration.results.all()]


def test_u_is_raised_to_the_cmc_and_points_beyond_the_range_are_outside(cast, manager):
    scope_of(manager, CALIPERS | {"range": "0 mm to 100 mm", "cmc": "8.04 µm"})
    assert reported(CaliperBench(cast).calibrate(STEADY)) == [
        ("8.1", True, True),
        ("9.7", False, True),
        ("17", False, False),
    ]


def test_a_calibration_is_judged_by_the_scope_and_suspensions_of_its_own_date(cast, manager):
    bench, day = CaliperBench(cast), cast.today - timedelta(days=10)
    line = scope_of(manager, CALIPERS | {"cmc": "20 µm"}).lines.get()
    scope_of(manager, CALIPERS | {"cmc": "25 µm"}, valid_from=day + timedelta(days=5))
    services.suspend_line(manager, line.capability, day, "Bench moved", last_day=day)
    first_points = [reported(bench.calibrate(STEADY, day=day + timedelta(days=shift)))[0] for shift in (-1, 0, 1, 5)]
    assert first_points == [("20", True, True), ("6.6", False, False), ("20", True, True), ("25", True, True)]


def certified(cast, pages):
    """The reviewer's page, and the text of the issued PDF."""
    authorise_manager(cast)
    draft = prepare_certificate(cast.engineer, CaliperBench(cast).calibrate(STEADY))
    review = pages(cast.manager).get(draft.get_absolute_url()).text
    pdf = read_file(issue_certificate(Signatory(cast.manager), draft).pdf_id)
    return review, " ".join(pages_of(pdf))


def test_the_certificate_prints_the_cmc_and_marks_what_is_outside(cast, manager, pages):
    scope_of(manager, CALIPERS | {"range": "0 mm to 100 mm", "cmc": "8.04 µm"})
    review, text = certified(cast, pages)
    assert "U of 6.64 µm was raised to the CMC of 8.04 µm" in review
    assert re.search(r" 30 (\S+ ){3}8\.1 2\.00", text) and re.search(r" 150 (\S+ ){3}17 \* 2\.00", text)
    assert "is accredited to" in text and "marked * are outside" in text


def test_with_no_point_inside_the_certificate_claims_no_accreditation(cast, manager, pages):
    scope_of(manager, CALIPERS | {"range": "200 mm to 300 mm"})
    review, text = certified(cast, pages)
    assert "makes no claim of accreditation" in review
    assert "is accredited to" not in text and "EX-0001" not in text


def test_a_job_gets_the_cmc_and_the_tur(manager):
    scope_of(manager, LOW, HIGH, CALIPERS)
    (offer,) = enquire("2000 mV", "dc volt", "±0.001 % + 8 µV").offers
    assert (offer.line.range, offer.cmc, offer.tur, offer.verdict) == ("2 V to 20 V", 14, 2, "low_tur")
    LabSettings.objects.update(least_tur=2)
    assert enquire("2 V", tolerance="28 µV").offers[0].verdict == "capable"
    (offer,) = enquire("1,99 V", tolerance="-10 µV to +34 µV").offers
    assert (offer.cmc, offer.least_U, offer.tur) == (Decimal("10.35"), "11 µV", 2)


def test_a_job_outside_the_scope_is_told_what_comes_nearest(manager):
    scope_of(manager, LOW, HIGH, CALIPERS)
    answer = enquire("21 V")
    assert (answer.offers, [line.range for line in answer.near]) == ([], [LOW["range"], HIGH["range"]])
    assert enquire("1 V", "AC voltage").offers == []
    assert enquire("1 V", on_site=True).offers == []
    assert enquire("1 V", day=START - timedelta(days=1)).version is None


def test_a_suspended_line_is_no_offer(manager):
    services.suspend_line(manager, scope_of(manager, LOW).lines.get().capability, START, "Repair")
    assert [offer.verdict for offer in enquire("1 V", tolerance="1 V").offers] == ["suspended"]


@pytest.mark.parametrize(
    ("asked", "field"),
    [
        ({"value": "ten"}, "value"),
        ({"value": "1,200 V"}, "value"),
        ({"value": "1 V", "tolerance": "2 mm"}, "tolerance"),
    ],
)
def test_an_unclear_job_is_refused_at_its_field(manager, asked, field):
    scope_of(manager, LOW)
    with pytest.raises(ValidationError) as refusal:
        enquire(**asked)
    assert list(refusal.value.message_dict) == [field]
