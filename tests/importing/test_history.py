from datetime import date
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError

from certificates.dcc.importer import CertificateImporter
from instruments.calibrations.services import start_correction
from instruments.chain.graph import chain_of
from instruments.chain.standards import find_source, visits_up_to
from instruments.importing.history import HistoryImporter
from instruments.importing.register import RegisterImporter
from instruments.models import Calibration, Instrument, Result
from labsite.core.models import AuditEntry

SAMPLES = Path(__file__).parent / "samples"
HISTORY = (SAMPLES / "history.csv").read_bytes()
HEADER = "ID;Date;Cert. no.;Result;Point;Error;U;Limit\n"


@pytest.fixture(autouse=True)
def caliper(bring):
    bring(RegisterImporter, (SAMPLES / "register.csv").read_bytes())
    return Instrument.objects.get(asset="L-0007")


def in_force(instrument):
    return instrument.calibrations.filter(retraction=None).order_by("performed_on")


def test_a_history_gives_verdicts_limits_and_the_errors_that_drift_reads(bring, caliper):
    assert bring(HistoryImporter, HISTORY).problems == []
    assert list(in_force(caliper).values_list("certificate_number", "status", "verdict_found", "due_on")) == [
        ("EX-24-118", "completed", "pass", date(2025, 3, 14)),
        ("EX-25-093", "completed", "pass", date(2026, 3, 10)),
        ("EX-26-071", "completed", "fail", date(2027, 3, 4)),
    ]
    last = Result.objects.get(value=-34)
    assert (last.at, last.U, last.k, last.lower_limit, last.point.section.result_unit) == (150, 8.2, 2, "-30", "µm")
    visits = sorted(visits_up_to(in_force(caliper).last()), key=lambda visit: visit.on)
    assert [visit.found[0].rows[0].value for visit in visits] == [2, 7, 12]


def test_a_history_fills_in_the_register_s_bare_date_and_leaves_a_later_one_in_force(bring, caliper):
    bare = caliper.calibrations.get()
    bring(HistoryImporter, HISTORY)
    assert Calibration.objects.get(pk=bare.pk).retraction.replacement.certificate_number == "EX-26-071"
    assert Instrument.objects.get(asset="T-0102").calibrated_on == date(2026, 7, 15)


def test_importing_twice_changes_nothing(bring):
    bring(HistoryImporter, HISTORY)
    entries = AuditEntry.objects.count()
    assert len(bring(HistoryImporter, HISTORY).skipped) == 7
    assert len(bring(RegisterImporter, (SAMPLES / "register.csv").read_bytes(), update=True).skipped) == 4
    assert AuditEntry.objects.count() == entries


def test_no_chain_rests_on_an_imported_calibration(bring, caliper):
    Instrument.objects.filter(pk=caliper.pk).update(level="working")
    caliper.refresh_from_db()
    assert not chain_of(caliper.calibrations.get()).holds
    bring(HistoryImporter, HISTORY)
    with pytest.raises(ValidationError, match="not traceable"):
        find_source(caliper, date(2026, 4, 1))


def test_imported_calibrations_say_so_and_can_be_corrected_into_certificates(bring, caliper, engineer, pages):
    bare = caliper.calibrations.get()
    assert "gives no traceability" in pages(engineer).get(bare.get_absolute_url()).content.decode()
    bring(HistoryImporter, HISTORY)
    assert "8.2" in pages(engineer).get(in_force(caliper).last().get_absolute_url()).content.decode()
    draft = start_correction(engineer, in_force(caliper).last(), "The certificate was found.")
    assert (draft.is_imported, draft.points.count()) == (False, 2)


def test_merged_cells_own_units_and_the_k_of_a_header_are_read(bring):
    text = "Інв. №;Дата;Точка, В;Похибка, мВ;Похибка після регулювання;U, мкВ (k = 2,1);Допуск\n"
    text += "E-0240;20.05.2026;1;−0,9;0,1;21;±0,5\n;;10;2,0;;210;0,05 % of reading"
    assert bring(HistoryImporter, text).problems == []
    meter = Instrument.objects.get(asset="E-0240")
    calibration = meter.calibrations.get()
    assert (meter.due_on, calibration.verdict_found, calibration.verdict_left) == (date(2027, 5, 20), "fail", "pass")
    assert list(calibration.results.order_by("point__position").values_list("point__stage", "value", "U", "k")) == [
        ("found", -0.9, 0.021, 2.1),
        ("left", 0.1, 0.021, 2.1),
        ("found", 2.0, 0.21, 2.1),
    ]


def test_a_pass_beyond_its_limit_is_pointed_out_and_recorded_as_a_failure(bring):
    preview = bring(HistoryImporter, HEADER + "E-0240;2025-01-20;A;OK;1 V;0,3 mV;0,1 mV;0,2")
    assert "recorded as failed: rows 2." in preview.notes[0]
    assert Calibration.objects.get(certificate_number="A").verdict_found == "fail"


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("X-1;2025-01-20;;;;;;", "ID"),
        ("E-0240;2199-01-20;;;;;;", "Date"),
        ("E-0240;2025-02-20;;maybe;;;;", "Result"),
        ("E-0240;2025-01-20;B;;;;;", "Cert. no."),
        ("E-0240;2025-01-20;A;;1,0 V;0,2;0,1;", "Point"),
        ("E-0240;2025-02-20;;;1;0,2;0,1;", "Point"),
        ("E-0240;2025-02-20;;;1 V;0,2;;", "U"),
        ("E-0240;2025-02-20;;;1 V;0,2;0;", "U"),
        ("E-0240;2025-02-20;;;1 V;0,2 kg;0,1;", "Error"),
        ("E-0240;2025-02-20;;;1 V;0,2;0,1;1 kg", "Limit"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_imported(bring, row, column):
    preview = bring(HistoryImporter, f"{HEADER}E-0240;2025-01-20;A;;1 V;0,1;0,1;\n{row}")
    assert [(problem.row, problem.column) for problem in preview.problems] == [(3, column)]
    assert Calibration.objects.count() == 3


def test_an_imported_number_does_not_keep_the_certificate_itself_out(bring, caliper):
    bring(HistoryImporter, HISTORY)
    options = {"standard": "L-0007", "number": "EX-26-071", "date": date(2026, 3, 4)}
    preview = bring(CertificateImporter, "Nominal (mm);Error (µm);U (µm);k\n50;12;6,1;2", **options)
    assert (preview.problems, preview.skipped) == ([], {})
    assert caliper.calibrations.get(status="draft").certificate_number == "EX-26-071"


def test_U_and_the_limit_may_be_formulas(bring):
    row = "L-0007;2020-03-04;A-1;;100 mm;2 µm;(3 + 0.02L) µm;±(0.01%+20µm)\n"
    assert bring(HistoryImporter, (HEADER + row).encode()).problems == []
    result = Result.objects.get(value=2)
    assert (result.U, result.upper_limit) == (5, "30")
