"""The instruments and the loggers' files behind a calibration's conditions."""

import io
from datetime import datetime, time
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from certificates.issuing.checklist import Review
from certificates.issuing.drafts import prepare_certificate
from certificates.quality.doubts.services import accept_doubt
from certificates.reports.bundle import Bundle
from certificates.reports.contents import certificate_report, period_report
from certificates.reports.pdf import report_pdf
from certificates.reports.workbook import report_workbook
from instruments.calibrations import services
from instruments.calibrations.evaluation import evaluate
from instruments.conditions.services import name_instruments, take_from_log
from instruments.doubts.asking import doubts_about
from instruments.models import ConditionSource, Event, Flag
from instruments.register.services import record_event
from labsite.evidence.integrity.checking import verify
from labsite.evidence.integrity.findings import CheckedPart
from labsite.evidence.integrity.logs import check_logs
from labsite.example import building
from labsite.example.certificates import authorise_manager, issue
from tests.core.test_kept_files import kept_in


def certify(cast, logger, days=100, **table):
    row = {"nominal": "20", "value": "0.3", "uncertainty": "0.1", "k": "2"}
    sheet = [{"states": "error", "unit": "°C", "points": [row]} | table]
    return building.outside_certificate(cast, logger, building.ago(cast, days=days), sheet)


@pytest.fixture
def logger(cast):
    return building.instrument(cast, "E-1", "Room logger")


def log_file(cast, *cells, heading="Temperature (°C)"):
    rows = [f"{cast.today} 09:{5 * step:02};{cell}" for step, cell in enumerate(cells)]
    return "room.csv", "\n".join([f"Time;{heading}", *rows]).encode()


def take(cast, draft, *cells, **more):
    start, end = (datetime.combine(cast.today, time(9, minute)) for minute in (0, 10))
    return take_from_log(cast.engineer, draft, log_file(cast, *cells), start, end, **more)


def problems(draft):
    return {place: problem.message for place, problem in evaluate(draft)[1].problems.items()}


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (None, "had no calibration"),
        ({"days": 400}, "was overdue"),
        ({"unit": "mm"}, "no table in °C"),
        ({"permissible_error": "0.1 °C"}, "failed its calibration"),
    ],
)
def test_an_instrument_that_was_not_valid_stops_completion(cast, bench, logger, certificate, reason):
    if certificate:
        certify(cast, logger, **certificate)
    draft = name_instruments(cast.engineer, bench.draft(), {"temperature": logger})
    with pytest.raises(ValidationError, match=f"measured with E-1 Room logger.*{reason}"):
        services.complete_calibration(cast.engineer, draft)


def test_later_news_of_the_instrument_is_a_doubt_until_it_is_accepted(cast, bench, logger):
    certify(cast, logger)
    authorise_manager(cast)
    draft = name_instruments(cast.engineer, bench.draft(), {"temperature": logger})
    done = services.complete_calibration(cast.engineer, draft)
    certificate = prepare_certificate(cast.engineer, done)
    assert certificate_report(cast.manager, certificate).data["traceable"]

    record_event(cast.engineer, Event(instrument=logger, kind="damage", on=building.ago(cast, days=3), note="Fell"))
    (doubt,) = doubts_about(done)
    assert "quarantine" in doubt.text
    assert Flag.objects.filter(calibration=done).exists()
    assert Review.of(certificate, cast.manager).faults == [doubt.message]
    report = certificate_report(cast.manager, certificate).data
    assert (report["traceable"], report["faults"], report["conditions"][0]["holds"]) == (False, [doubt.text], False)
    period = period_report(cast.manager, cast.today, cast.today, lambda done: None).data
    assert (period["traceable"], period["conditions"][0]["used_by"]) == (False, [done.pk])
    assert report_pdf(period).startswith(b"%PDF")

    accept_doubt(cast.manager, done, doubt.key, "A second logger agrees")
    assert Review.of(certificate, cast.manager).faults == []
    assert not Flag.objects.filter(calibration=done).exists()


def test_another_certificate_settles_the_doubt_of_a_withdrawn_one(cast, bench, logger):
    first = certify(cast, logger)
    draft = name_instruments(cast.engineer, bench.draft(), {"temperature": logger})
    done = services.complete_calibration(cast.engineer, draft)
    services.withdraw_calibration(cast.manager, first, "Another logger's")
    assert Flag.objects.filter(calibration=done).exists()
    certify(cast, logger, days=90)
    assert not Flag.objects.filter(calibration=done).exists()


def test_limits_are_judged_on_the_extremes(cast, bench):
    draft = take(cast, bench.draft(), "19,0", "22,1", "19,2")
    assert draft.temperature == "20.1"
    assert problems(draft) == {"temperature": "P-01 allows at most 22 °C. The logger recorded 19.0 °C to 22.1 °C."}
    with pytest.raises(ValidationError, match="Give a reason"):
        name_instruments(cast.engineer, draft, {}, detach=["temperature"])
    with pytest.raises(ValidationError, match="Give a reason"):
        take(cast, draft, 20, 20, 20)
    assert "at least 18" in problems(take(cast, draft, "17,9", 21, 21, reason="Wrong room"))["temperature"]
    assert problems(take(cast, draft, 18, 22, 20, reason="Wrong room")) == {}
    name_instruments(cast.engineer, draft, {}, detach=["temperature"], reason="Wrong room")
    assert not ConditionSource.objects.exists()


def test_the_figure_and_the_date_cannot_part_from_the_file(cast, bench):
    draft = take(cast, bench.draft(), 20, 20, 20)
    draft.temperature = "21"
    assert "gives 20.0 °C" in problems(services.save_calibration(cast.engineer, draft))["temperature"]
    draft.temperature, draft.performed_on = "20", building.ago(cast, days=1)
    assert "not from the date" in problems(services.save_calibration(cast.engineer, draft))["temperature"]
    with pytest.raises(ValidationError, match="must include the date"):
        take(cast, draft, 20, 20, 20)


def test_the_file_is_evidence_and_a_correction_keeps_it(cast, bench, logger, monkeypatch):
    certify(cast, logger)
    authorise_manager(cast)
    first = services.complete_calibration(cast.engineer, take(cast, bench.draft(), 20, 21, 22, instrument=logger))
    with pytest.raises(ValidationError, match="only in a draft"):
        name_instruments(cast.engineer, first, {"temperature": None})
    second = services.complete_calibration(cast.engineer, services.start_correction(cast.engineer, first, "Reworded"))
    certificate = issue(cast, services.recompute_calibration(cast.manager, second, "Again"))
    assert certificate.content.temperature == "21.0"

    report = certificate_report(cast.manager, certificate)
    row = [cell.value for cell in load_workbook(io.BytesIO(report_workbook(report.data)))["Conditions"][2]]
    assert row[:2] == ["Temperature", "E-1 Room logger"]
    assert "from 20.0 °C to 22.0 °C" in row[-1]
    with ZipFile(io.BytesIO(Bundle(report).build(lambda done: None))) as bundle:
        (name,) = (name for name in bundle.namelist() if name.endswith("logger-1.csv"))
        assert bundle.read(name) == log_file(cast, 20, 21, 22)[1]

    assert [finding for part in verify() if part.key != "trail" for finding in part.findings] == []
    monkeypatch.setattr("labsite.evidence.integrity.logs.read_file", lambda sha256: log_file(cast, 20, 21, 23)[1])
    check_logs(part := CheckedPart("calculations"))
    assert "do not follow from the logger's file" in part.findings[0]


def test_the_page_asks_and_keeps_the_file_meanwhile(cast, bench, logger, pages, settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    draft, client = bench.draft(), pages(cast.engineer)
    url = reverse("calibration-log", args=[draft.pk])
    sent = {"start_day": cast.today, "start": "09:00", "end_day": cast.today, "end": "09:10", "wanted": ["temperature"]}
    sent["instrument_text"] = "e-1"

    def upload(cell):
        return {"file": SimpleUploadedFile(*log_file(cast, *[f"{cell};45"] * 3, heading="Temp;RH (%)"))}

    asked = client.post(url, sent | upload(68))
    assert "In which unit is “Temp”?" in asked.text
    answer = {"temperature_unit": "°F", "answered_for": asked.context["form"].data["answered_for"]}
    assert "In which unit" in client.post(url, sent | answer | upload(20)).text
    refused = client.post(url, sent | answer | kept_in(asked) | {"temperature_unit": "K"})
    assert "cannot be right" in refused.text
    assert refused.context["form"].data["answered_for"] == ""
    shown = client.post(url, sent | answer | kept_in(asked), follow=True)
    assert "Not valid on the day" in shown.text
    source = ConditionSource.objects.get()
    assert (source.mean, source.logged_unit, source.instrument) == ("20.00", "°F", logger)
    assert client.get(reverse("calibration-log-file", args=[draft.pk, "temperature"])).content.startswith(b"Time;Temp")

    url = reverse("calibration-conditions", args=[draft.pk])
    assert "cannot measure" in client.post(url, {"humidity": draft.instrument_id}).text
    client.post(url, {"humidity": logger.pk, "detach": ["temperature"], "reason": "Wrong room"})
    assert [each.condition for each in ConditionSource.objects.all()] == ["humidity"]


def test_the_api(cast, bench, logger, api):
    certified, draft, client = certify(cast, logger), bench.draft(), api(cast.engineer)
    url = f"/api/v1/calibrations/{draft.pk}/conditions/"

    def post(**more):
        file = SimpleUploadedFile(*log_file(cast, "20;21", "20;22", "20;21,5", heading="In (°C);Out (°C)"))
        return client.post(
            f"{url}log/",
            {"file": file, "start": f"{cast.today} 09:00", "end": f"{cast.today}T09:10"} | more,
            "multipart",
        )

    assert post().json()["question"]["choices"] == {"2": "In (°C)", "3": "Out (°C)", "none": "None of these"}
    (taken,) = post(temperature="3").json()["conditions"]
    assert (taken["record"]["mean"], taken["record"]["greatest"], taken["holds"]) == ("21.5", "22.0", None)
    assert client.patch(url, {"instruments": {"soak": logger.pk}}, "json").status_code == 400
    assert client.patch(url, {"version": draft.version}, "json").status_code == 409
    client.patch(url, {"instruments": {"temperature": logger.pk}}, "json")
    (named,) = api(cast.auditor).get(url).json()["conditions"]
    assert (named["holds"], named["instrument_calibration"], named["record"]["count"]) == (True, certified.pk, 3)
    assert client.get(f"{url}temperature/file/").content.startswith(b"Time;In")
    assert client.get(f"{url}humidity/file/").status_code == 404
