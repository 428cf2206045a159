"""The force methods: an item that misses the class asked for never conforms."""

from copy import deepcopy

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from certificates.engine.dcc.reading import overall_verdict_in
from labsite.core.files.storage import read_file
from tests.certificates.issuing import text_in
from tests.methods.cases.force import instrument_sheet, machine_sheet
from tests.methods.checking import KEPT
from tests.methods.test_work import findings_of_verify, issued

MACHINE, TRANSDUCER = KEPT["own-testing-machine"]["given"], KEPT["own-transducer"]["given"]


def failing(done):
    return {column.name for table in done.findings.stated for column in table.columns if "fail" in column.verdicts}


def verdict_of(done):
    return done.calibration.verdict_left, failing(done)


@pytest.mark.parametrize(
    ("changes", "missed"),
    [
        ({}, set()),
        ({"zero_after_series": [0.01, -0.11, 0]}, {"f0"}),
        ({"zero_after_series": [0.01, -0.1, 0]}, set()),
        ({"resolution": 0.2}, {"worst_a"}),
        ({"reference_decreasing": [20.2, 39.742, 59.719, 79.731]}, {"worst_v"}),
        ({"reference_series": [[first, 40, 60, 80, 100] for first in (20.11, 19.89, 20)]}, {"worst_b"}),
        ({"standard_error_percent": 0.5}, {"worst_q"}),
    ],
)
def test_each_figure_can_cost_a_machine_its_class(lab, changes, missed):
    method, section = machine_sheet(lab, MACHINE | changes, asked="class_1")
    done = lab.calibrate(method, section | {"permissible_error": "5 % absolute"})
    assert verdict_of(done) == ("fail" if missed else "pass", missed)


@pytest.mark.parametrize(
    ("changes", "values", "missed"),
    [
        ({}, {}, set()),
        ({}, {"use": "case_D"}, {"worst_v"}),
        ({}, {"use": "case_D", "asked_from": "30"}, set()),
        ({"creep": {"at_30_s": 0.0127, "at_300_s": 0.0121}}, {}, {"worst_creep"}),
        ({"resolution": 0.0001}, {}, {"worst_r"}),
        ({"degree": 1}, {}, {"worst_fc"}),
    ],
)
def test_a_proving_instrument_is_judged_over_the_range_and_case_asked_for(lab, changes, values, missed):
    done = lab.calibrate(*instrument_sheet(lab, TRANSDUCER | changes, asked="class_00", **values))
    assert verdict_of(done) == ("fail" if missed else "pass", missed)
    assert (done.figure("class_of_range") > 1) == bool(missed)


def test_a_class_covers_the_upper_half_and_negative_outputs_are_as_good(lab):
    given = deepcopy(TRANSDUCER)
    given["series"]["X5"]["up"][4] += 0.0009
    for series in given["series"].values():
        series |= {key: (-np.array(each)).tolist() for key, each in series.items()}
    done = lab.calibrate(*instrument_sheet(lab, given))
    assert (done.figure("from_C"), done.calibration.verdict_left) == ([2] * 10, "")
    powers = np.array(done.each("value"))[:, None] ** [1, 2, 3]
    inverse = [done.figure(f"B{n}", f"kN/(mV/V)^{n}") for n in (1, 2, 3)]
    assert inverse == pytest.approx(np.linalg.lstsq(powers, given["forces"], rcond=None)[0])


@pytest.mark.parametrize(
    ("sheet", "given", "values", "cause"),
    [
        (machine_sheet, MACHINE | {"range_capacity": 200}, {"asked": "class_1"}, "at the capacity"),
        (machine_sheet, MACHINE | {"reference_decreasing": [19.8, None, 59.7, 79.7]}, {}, "decreasing series"),
        (instrument_sheet, TRANSDUCER | {"machine_W_percent": 0.02}, {"asked": "class_00"}, "too large for this class"),
        (instrument_sheet, TRANSDUCER, {"asked": "class_00", "asked_from": "60"}, "upper half"),
    ],
)
def test_work_that_cannot_show_the_class_is_refused(lab, sheet, given, values, cause):
    with pytest.raises(ValidationError, match=cause):
        lab.calibrate(*sheet(lab, given, **values))


@pytest.mark.parametrize(
    ("sheet", "given", "values", "stated"),
    [
        (machine_sheet, MACHINE, {"asked": "class_05"}, "Class reached 1"),
        (instrument_sheet, TRANSDUCER, {"asked": "class_00", "use": "case_D"}, "Class reached 0.5"),
    ],
)
def test_a_missed_class_reaches_the_certificate_the_dcc_and_verify(lab, sheet, given, values, stated):
    certificate = issued(lab, lab.calibrate(*sheet(lab, given, **values)).calibration)
    printed = " ".join(text_in(read_file(certificate.pdf_id)).split())
    assert stated in printed
    assert "Not every result passes" in printed
    assert (certificate.content.verdict, overall_verdict_in(read_file(certificate.dcc_id))) == ("fail", "fail")
    assert findings_of_verify() == []
