import json
import os
import re
import subprocess
import sys
from datetime import date
from io import StringIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from instruments.importing.register import RegisterImporter
from instruments.models import Calibration, Customer, Instrument
from labsite.core.accounts.services import setup_path
from labsite.core.audit.chain import find_breaks
from labsite.core.models import AuditEntry, LabSettings, User

SAMPLES = Path(__file__).parent / "samples"
REGISTER = (SAMPLES / "register.csv").read_bytes()
AMBIGUOUS = "Asset ID,Description,Last calibration\nA-1,Gauge,03/04/2025\n"


def standings():
    return list(Instrument.objects.values_list("asset", "calibrated_on", "due_on", "hold"))


def errors(preview):
    return [(problem.row, problem.column) for problem in preview.problems]


def test_the_sample_register_keeps_its_serials_and_gets_its_due_dates(bring):
    assert bring(RegisterImporter, REGISTER).is_ready
    assert list(Instrument.objects.values_list("asset", "serial", "due_on", "hold")) == [
        ("E-0240", "00000918", None, "unknown"),
        ("L-0007", "007412", date(2027, 3, 4), ""),
        ("M-0031", "1E5", date(2027, 11, 28), ""),
        ("T-0102", "03-11", date(2027, 1, 15), ""),
    ]
    assert set(Calibration.objects.values_list("kind", "is_imported", "route")) == {("outside", True, "")}


def test_the_ukrainian_register_is_read_from_its_code_page(bring):
    bring(RegisterImporter, (SAMPLES / "register-uk-cp1251.csv").read_bytes())
    caliper = Instrument.objects.get(asset="0007")
    assert (caliper.manufacturer, caliper.model, caliper.serial) == ("Завод «Приклад»", "ШЦЦ-І-150-0,01", "007412")
    assert (caliper.calibrated_on, caliper.due_on) == (date(2026, 3, 4), date(2027, 3, 4))


def test_the_standing_written_in_bulk_is_the_one_that_the_register_derives(bring):
    rows = ["a,x,2025-01-31,1,", "b,x,2025-01-31,,", "c,x,2025-01-31,,working", "d,x,,12,", "e,x,2025-01-31,6,working"]
    assert bring(RegisterImporter, "\n".join(["ID,Name,Last cal.,Interval,Use as a standard", *rows])).is_ready
    imported = standings()
    for instrument in Instrument.objects.all():
        instrument.refresh_standing()
    assert standings() == imported


def test_intervals_follow_their_period_and_due_dates_the_lab_s_policy(bring):
    LabSettings.objects.update(due_policy="month_end")
    rows = ["a;x;10.01.2025;2;", "b;x;10.01.2025;6 міс.;", "c;x;10.01.2025;0,5;01.03.2025"]
    bring(RegisterImporter, "\n".join(["ID;Name;Last calibration;Interval (years);Due", *rows]))
    assert list(Instrument.objects.values_list("interval_months", "due_on")) == [
        (24, date(2027, 1, 31)),
        (6, date(2025, 7, 31)),
        (6, date(2025, 3, 1)),
    ]


def test_importing_twice_makes_no_doubles_and_logs_nothing(bring):
    bring(RegisterImporter, REGISTER)
    entries = AuditEntry.objects.count()
    assert len(bring(RegisterImporter, REGISTER.replace(b"L-0007", b"l-0007"), update=True).skipped) == 4
    assert (Instrument.objects.count(), Calibration.objects.count(), AuditEntry.objects.count()) == (4, 3, entries)


def test_registered_instruments_change_only_when_asked(bring):
    bring(RegisterImporter, REGISTER)
    newer = "Asset ID,Description,Location,Last calibration\nE-0240,Multimeter,Bench 2,2026-05-20"
    assert bring(RegisterImporter, newer).skipped == {2: "Registered with another location, last calibration"}
    assert Instrument.objects.get(asset="E-0240").location == "Bench 1"
    bring(RegisterImporter, newer, update=True)
    meter = Instrument.objects.get(asset="E-0240")
    assert (meter.location, meter.serial, meter.due_on) == ("Bench 2", "00000918", date(2027, 5, 20))


def test_another_instrument_under_a_known_number_is_an_error(bring):
    bring(RegisterImporter, REGISTER)
    assert errors(bring(RegisterImporter, REGISTER.replace(b"007412", b"7412"))) == [(2, "Serial No.")]


def test_every_error_is_named_by_row_and_nothing_is_imported(bring):
    rows = ["a,ok,,12", "b,,,", "c,x,2199-01-01,", "d,x,,1.5", "A,other,,", "e,x,,999", "f,x,soon,"]
    preview = bring(RegisterImporter, "\n".join(["ID,Name,Last cal.,Interval", *rows]))
    assert errors(preview) == [
        (3, "Name"),
        (4, "Last cal."),
        (5, "Interval"),
        (6, "ID"),
        (7, "Interval"),
        (8, "Last cal."),
    ]
    assert not Instrument.objects.exists()


def test_a_refusal_while_writing_undoes_the_rows_before_it(bring):
    header = "ID,Name,Last cal.,Interval,Use as a standard\n"
    bring(RegisterImporter, header + "s,Blocks,2025-01-01,12,working")
    preview = bring(RegisterImporter, header + "n,New,,,\ns,Blocks,2025-01-01,24,working", update=True)
    assert errors(preview) == [(3, "Interval")]
    assert list(Instrument.objects.values_list("asset", "interval_months")) == [("s", 12)]


def test_customers_are_found_by_name_or_added_once(bring):
    Customer.objects.create(name="Завод Приклад")
    bring(RegisterImporter, "ID,Name,Клієнт\na,x,ЗАВОД  ПРИКЛАД\nb,x,Acme\nc,x,ACME\nd,x,")
    names = Instrument.objects.values_list("customer__name", flat=True)
    assert list(names) == ["Завод Приклад", "Acme", "Acme", None]


def test_a_scrapped_instrument_does_not_come_back_into_use(bring):
    bring(RegisterImporter, "ID,Name,Last cal.,Status\na,x,2025-01-01,Списано\nb,x,2025-01-01,in use")
    assert [instrument.status for instrument in Instrument.objects.all()] == ["retired", "valid"]


def test_every_record_is_audited_in_few_queries(bring, engineer):
    rows = [f"A-{number},Gauge,2025-01-01,12" for number in range(300)]
    with CaptureQueriesContext(connection) as queries:
        bring(RegisterImporter, "\n".join(["ID,Name,Last cal.,Interval", *rows]).encode())
    assert len(queries) < 60
    assert AuditEntry.objects.filter(action="import", user=engineer, reason__contains="table.csv").count() == 600
    assert not [each for each in find_breaks() if "altered" in each]


def test_a_dry_run_needs_no_database_and_makes_none(tmp_path):
    command = [
        sys.executable,
        "manage.py",
        "import_register",
        SAMPLES / "register-uk-cp1251.csv",
        "--dry-run",
        "--json",
    ]
    own = {"CALCHAIN_DATA": str(tmp_path), "DJANGO_SETTINGS_MODULE": "labsite.settings", "DATABASE_URL": ""}
    printed = subprocess.run(command, env=os.environ | own, cwd=SAMPLES.parents[2], capture_output=True, check=True)
    assert [row["last_calibration"] for row in json.loads(printed.stdout)["rows"]] == ["2026-03-04", "2025-11-28"]
    assert not list(tmp_path.glob("*.sqlite3"))


def test_the_command_s_questions_are_answered_by_flags(engineer, tmp_path):
    (file := tmp_path / "register.csv").write_text(AMBIGUOUS)
    with pytest.raises(CommandError, match=r"(?s)Row 2.*--dates dmy.*2025-04-03"):
        call_command("import_register", file)
    call_command(
        "import_register", file, "--dates=mdy", "--user=engineer", "--column=serial=Asset ID", stdout=StringIO()
    )
    assert Calibration.objects.get(operator=engineer, instrument__serial="A-1").performed_on == date(2025, 3, 4)


def test_the_command_acts_as_nobody_and_leaves_an_empty_lab_open_for_set_up(db):
    call_command("import_register", SAMPLES / "register.csv", stdout=StringIO())
    assert set(AuditEntry.objects.filter(action="import").values_list("username", flat=True)) == {"(command line)"}
    account = User.objects.get()
    assert not (account.roles or account.is_active or account.has_usable_password())
    assert setup_path()


def test_an_auditor_imports_by_no_route(auditor, pages, api):
    assert pages(auditor).post("/imports/register/", {"text": AMBIGUOUS}).status_code == 403
    assert api(auditor).post("/api/v1/imports/register/", {"text": AMBIGUOUS}).status_code == 403
    with pytest.raises(CommandError, match="roles"):
        call_command("import_register", SAMPLES / "register.csv", "--user=auditor")


def test_the_api_previews_asks_and_imports(engineer, api):
    client, url = api(engineer), "/api/v1/imports/register/"
    asked = client.post(url, {"text": AMBIGUOUS})
    assert (asked.status_code, asked.json()["questions"][0]["key"]) == (422, "dates")
    dry = client.post(url, {"text": AMBIGUOUS, "dates": "dmy", "dry_run": True}).json()
    assert (dry["rows"][0]["last_calibration"], Instrument.objects.count()) == ("2025-04-03", 0)
    sent = {"file": SimpleUploadedFile("r.csv", REGISTER), "columns.notes": "Location"}
    assert client.post(url, sent, format="multipart").json()["imported"] == 4
    assert Instrument.objects.get(asset="L-0007").notes == "Workshop"


def test_the_page_imports_only_what_it_has_shown(engineer, pages):
    client, url = pages(engineer), "/imports/register/"
    shown = client.post(url, {"text": "ID,Name\na,<b>x</b>"}).content.decode()
    assert "<b>x</b>" not in shown
    seen = re.search(r'name="import" value="(\w+)"', shown)[1]
    assert "preview has changed" in client.post(url, {"text": "ID,Name\nb,y", "import": seen}).content.decode()
    assert client.post(url, {"text": "ID,Name\na,<b>x</b>", "import": seen}).status_code == 302
    assert Instrument.objects.get().asset == "a"


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_the_exported_register_reads_back_unchanged(bring, engineer, pages, kind):
    bring(RegisterImporter, REGISTER.replace(b"Multimeter", b"=1+1"))
    exported = pages(engineer).get(f"/instruments/?export={kind}").content
    assert list(bring(RegisterImporter, exported).skipped.values()) == ["Registered already"] * 4


def test_totals_side_remarks_and_named_rows_are_left_out_with_a_note(engineer, api):
    text = "ID,Name,Checked\nLength,,\na,x,\n,,by phone\nb,y,\nTotal,2,"
    answer = api(engineer).post("/api/v1/imports/register/", {"text": text, "leave_out": "2"}).json()
    assert (answer["imported"], answer["notes"][0]) == (2, "Rows left out: 2, 4, 6.")


def test_a_doubtful_tolerance_is_settled_by_its_column_or_refused(bring):
    table = "Asset ID;Description;Tolerance\nA-1;Balance;1,250 g\n"
    assert "1.250 or 1250" in str(bring(RegisterImporter, table).problems[0])
    assert bring(RegisterImporter, table + "A-2;Balance;0,5 g\n").is_ready
    assert list(Instrument.objects.values_list("permissible_error", flat=True)) == ["1.250 g", "0,5 g"]
