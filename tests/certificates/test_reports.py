import hashlib
import io
import json
import shutil
import subprocess
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from certificates.reports.archive import Archive
from certificates.reports.contents import instrument_report, period_report
from instruments.calibrations import services
from instruments.intervals.services import extend_due_date
from instruments.models import Calibration, Instrument
from instruments.records.register import Event
from instruments.register.checks.models import Check, CheckReading
from instruments.register.checks.services import record_reading, save_check
from instruments.register.services import record_event
from labsite.core.files.storage import read_file
from labsite.core.jobs.models import Job
from labsite.core.jobs.running import run_job
from labsite.example import building
from labsite.example.building import ago
from tests.builders import Scales, corrected
from tests.certificates.test_pdf import pages_of


@pytest.fixture
def scales(cast):
    return Scales(cast)


def exported(client, **asked):
    started = client.post("/api/v1/reports/", asked)
    assert started.status_code == 202, started.content
    run_job(started.json()["id"])
    job = client.get(f"/api/v1/reports/{started.json()['id']}/").json()
    assert (job["status"], job["progress"]) == ("done", 1), job["error"]
    return client.get(f"/api/v1/reports/{job['id']}/file/").content


def over_the_year(cast):
    return period_report(cast.auditor, ago(cast, days=365), cast.today, lambda done: None).data


def test_an_instruments_report_gives_each_link_with_U_share_and_five_findings(scales, api, auditor):
    reference = scales.reference()
    work = scales.compare([reference])
    report = api(auditor).get(f"/api/v1/instruments/{work.instrument_id}/traceability/").json()
    own, outside = report["links"]
    assert report["traceable"] is True
    assert (own["U"], own["unit"], own["share"]) == (pytest.approx(0.223607, abs=1e-6), "mg", pytest.approx(0.2))
    assert (outside["U"], outside["k"], outside["share"]) == (0.2, 2, pytest.approx(0.8))
    assert (outside["certificate"], outside["date"]) == (reference.certificate_number, str(reference.performed_on))
    assert (outside["used_by"], outside["instrument"]["asset"]) == (work.pk, reference.instrument.asset)
    assert [[each["holds"] for each in link["findings"]] for link in report["links"]] == [[True] * 5] * 2


def test_the_report_is_for_any_day(cast, scales, api, auditor):
    address = f"/api/v1/instruments/{scales.reference().instrument_id}/traceability/"
    before = api(auditor).get(address, {"on": ago(cast, days=101)}).json()
    assert (before["traceable"], before["links"]) == (False, [])
    assert "no calibration" in "".join(pages_of(api(auditor).get(f"{address}pdf/?on=2001-01-01").content))
    [late] = api(auditor).get(address, {"on": ago(cast, years=-2)}).json()["links"]
    assert [each["element"] for each in late["findings"] if not each["holds"]] == ["interval"]
    for day in ("yesterday", "0001-01-01", "9999-12-31"):
        assert "on" in api(auditor).get(address, {"on": day}).json()
    assert api(auditor).get("/api/v1/instruments/999999/traceability/").status_code == 404


def test_a_member_of_a_set_is_reported_with_its_own_uncertainty(cast, bench):
    [link] = instrument_report(cast.auditor, bench.blocks.members.get(nominal="30 mm"), cast.today).data["links"]
    assert (link["U"], link["tables"][0]["U"]) == (0.03, 0.05)


def test_a_wider_chain_takes_no_more_queries(cast, scales):
    def queries(width):
        item = scales.compare([scales.reference() for _ in range(width)]).instrument
        with CaptureQueriesContext(connection) as seen:
            assert len(instrument_report(cast.auditor, item, cast.today).data["links"]) == width + 1
        return len(seen)

    assert queries(1) == queries(5)


def test_a_certificates_report_shows_a_link_that_broke_after_its_issue(cast, bench, issued, api, auditor):
    address = f"/api/v1/certificates/{issued.pk}/traceability/"
    assert api(auditor).get(address).json()["links"][0]["certificate"] == issued.number
    services.withdraw_calibration(cast.manager, bench.blocks.calibrations.get(), "Wrong blocks were measured")
    words = " ".join(" ".join(pages_of(api(auditor).get(f"{address}pdf/").content)).split())
    assert "Not traceable" in words
    assert "Wrong blocks were measured" in words


def test_users_text_stays_text_in_the_files(cast, api, auditor):
    item = building.instrument(cast, "=1+1", "<b>Гиря</b> 砝", level="reference")
    row = {"nominal": "1", "value": "0.3", "uncertainty": "0.20", "k": "2"}
    building.outside_certificate(cast, item, cast.today, [{"unit": "kg", "result_unit": "mg", "points": [row]}])
    address = f"/api/v1/instruments/{item.pk}/traceability/"
    assert "<b>Гиря</b> [U+781D]" in pages_of(api(auditor).get(f"{address}pdf/").content)[0]
    cell = load_workbook(io.BytesIO(api(auditor).get(f"{address}xlsx/").content))["Links"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1 <b>Гиря</b> 砝", "s")


def test_a_period_shows_gaps_events_extensions_checks_and_uses(cast, scales):
    reference = scales.reference(days=300, due_on=ago(cast, days=50))
    standard, work = reference.instrument, scales.compare([reference], days=200)
    for kind, days in (("quarantine", 120), ("release", 110)):
        record_event(cast.manager, Event(instrument=standard, kind=kind, on=ago(cast, days=days), note="Dropped"))
    extend_due_date(cast.manager, standard, ago(cast, days=-10), "No earlier date")
    check = save_check(cast.engineer, Check(instrument=standard, name="Check weight", unit="mg", high="1"))
    for days, value in ((400, "0.1"), (20, "1.50")):
        record_reading(cast.engineer, CheckReading(series=check, on=ago(cast, days=days), value=value))

    report = over_the_year(cast)
    shown = report["standards"][0]
    assert [(span["state"], span["days"], span["uses"]) for span in shown["validity"]] == [
        ("not_yet", 65, 0),
        ("valid", 180, 1),
        ("quarantined", 10, 0),
        ("valid", 61, 0),
        ("overdue", 49, 0),
        ("valid", 1, 0),
    ]
    assert (shown["gap_days"], report["broken_links"]) == (59, [])
    assert [each["kind"] for each in shown["events"]] == ["quarantine", "release"]
    assert [each["reason"] for each in shown["extensions"]] == ["No earlier date"]
    assert [(each["value"], bool(each["signal"])) for each in shown["checks"]] == [("1.50", True)]
    # Nobody has answered the failed check that came after this use.
    assert [(each["calibration"], each["holds"], each["in_doubt"]) for each in shown["uses"]] == [
        (work.pk, False, True)
    ]


def test_a_period_lists_every_broken_link_once_also_from_before_it(cast, scales):
    reference = scales.reference(days=500)
    middle = scales.compare([reference], days=370)
    uses = [scales.compare([middle], days=days) for days in (100, 90)]
    corrected(cast, reference, value="0.9")
    record_event(cast.manager, Event(instrument=middle.instrument, kind="damage", on=ago(cast, days=95), note="Found"))

    report = over_the_year(cast)
    assert [
        (each["calibration"], each["used_by"], each["faults"][0]["element"]) for each in report["broken_links"]
    ] == [
        (reference.pk, middle.pk, "uncertainty"),
        (middle.pk, uses[1].pk, "interval"),
    ]
    shown = next(each for each in report["standards"] if each["instrument"]["id"] == middle.instrument_id)
    assert [span["state"] for span in shown["validity"]] == ["untraceable", "quarantined"]
    assert [use["holds"] for use in shown["uses"]] == [False, False]


def test_an_auditor_exports_a_period_in_each_format(cast, bench, api, auditor):
    work, asked = bench.calibrate(), {"start": str(ago(cast, years=1))}
    assert json.loads(exported(api(auditor), format="json", **asked))["standards"][0]["uses"][0]["item"] == "C-1"
    assert work.reference in "".join(pages_of(exported(api(auditor), format="pdf", **asked)))
    book = load_workbook(io.BytesIO(exported(api(auditor), format="xlsx", **asked)))
    assert book["Uses"]["C2"].value == work.reference
    assert api(auditor).get("/api/v1/reports/").json()["count"] == 3
    assert api(auditor).get("/api/v1/reports/?search=XLSX").json()["count"] == 1
    assert api(cast.engineer).get("/api/v1/reports/").json()["count"] == 0


@pytest.mark.parametrize(
    "asked",
    [
        {},
        {"start": "2020-02-01", "end": "2020-01-01"},
        {"start": "2020-01-01", "end": "2990-01-01"},
        {"end": "2020-01-01"},
    ],
)
def test_an_export_with_no_clear_subject_is_refused(api, auditor, asked):
    assert api(auditor).post("/api/v1/reports/", asked | {"format": "pdf"}).status_code == 400
    assert not Job.objects.exists()


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="needs sha256sum")
def test_the_bundle_holds_the_evidence_and_sha256sum_checks_it(issued, api, auditor, tmp_path):
    folder = tmp_path / "bundle"
    ZipFile(io.BytesIO(exported(api(auditor), format="zip", certificate=issued.pk))).extractall(folder)

    def check():
        return subprocess.run(["sha256sum", "--strict", "-c", "SHA256SUMS"], cwd=folder, capture_output=True, text=True)

    assert check().returncode == 0
    assert check().stdout.count(": OK") == sum(each.is_file() for each in folder.rglob("*")) - 1
    [certificate] = folder.glob("calibrations/*/certificate-*.pdf")
    assert certificate.read_bytes() == read_file(issued.pdf_id)
    assert sorted(each.suffix for each in folder.glob("budgets/*")) == [".pdf", ".yaml"]
    budgets = sorted(folder.glob("calibrations/*/row-*-budget.yaml"))
    again = [calculate(read_document(each.read_text()), monte_carlo=False)["results"]["E_x"]["U"] for each in budgets]
    assert again == pytest.approx([each.U for each in issued.calibration.results.all()], rel=1e-12)
    entries = json.loads((folder / "audit/extract.json").read_text())
    assert {"certificate", "calibration", "instrument", "procedure", "budget"} <= {
        each["owner"].split(".")[1].split(":")[0] for each in entries
    }
    assert "file is not on record" in (folder / "README.txt").read_text()

    certificate.write_bytes(certificate.read_bytes() + b" ")
    assert check().returncode == 1


def test_an_outside_certificates_file_goes_into_the_bundle_under_a_safe_name(cast, api, auditor):
    item = building.instrument(cast, "../Гиря\\1", "Weight", level="reference")
    about = {"provider": "Example Institute", "route": "national_institute", "certificate_number": "../../7"}
    row = {"nominal": "1", "value": "0.3", "uncertainty": "0.20", "k": "2"}
    draft = Calibration(instrument=item, kind="outside", performed_on=cast.today, **about)
    sheet = [{"unit": "kg", "result_unit": "mg", "points": [row]}]
    draft = services.save_calibration(cast.engineer, draft, sheet, file=("свідоцтво.PDF", b"%PDF scan"))
    services.complete_calibration(cast.engineer, draft)
    bundle = ZipFile(io.BytesIO(exported(api(auditor), format="zip", instrument=item.pk)))
    assert bundle.read(f"calibrations/CAL-{draft.pk}-1/outside-certificate.pdf") == b"%PDF scan"
    assert "свідоцтво.PDF" in bundle.read("contents.csv").decode()


def test_names_that_differ_only_by_case_are_kept_apart():
    archive = Archive()
    for stem in ("C-1", "c-1"):
        archive.add(stem, ".pdf", stem.encode(), "")
    assert (
        f"{hashlib.sha256(b'c-1').hexdigest()}  c-1-2.pdf"
        in ZipFile(io.BytesIO(archive.close())).read("SHA256SUMS").decode()
    )


def test_the_reports_page_starts_a_job_or_keeps_what_was_typed(issued, pages, auditor):
    asked = {"subject": "certificate", "format": "pdf"}
    refused = pages(auditor).post("/reports/", asked | {"certificate": "X-404"}).content.decode()
    assert "no certificate with this number" in refused
    assert 'value="X-404"' in refused
    started = pages(auditor).post("/reports/", asked | {"certificate": issued.number.lower()})
    assert started.url == Job.objects.get().get_absolute_url()
    assert issued.number in pages(auditor).get("/reports/").content.decode()


def test_the_panel_names_standards_with_a_broken_link_anywhere_above(cast, scales, pages, auditor):
    sound, doubtful = scales.reference(), scales.reference()
    below = scales.compare([doubtful])
    services.withdraw_calibration(cast.manager, doubtful, "Withdrawn by the provider")
    shown = pages(auditor).get("/reports/broken/").context["broken"]
    assert dict(shown) == {doubtful.instrument: [], below.instrument: ["Unbroken chain"]}
    assert Instrument.objects.get(pk=sound.instrument_id) not in dict(shown)
