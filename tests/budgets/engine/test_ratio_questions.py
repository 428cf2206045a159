import pytest

from budgets.engine.calculation import calculate
from budgets.evaluation import open_questions
from budgets.starters.catalogue import STARTERS
from labsite.metrology.errors import InputError
from tests.budgets.documents import valid_documents
from tests.budgets.engine.building import budget, known

VOLTS = {"a": known("101 V", "0.1 V"), "b": "100 V"}


def figures(document):
    found = calculate(document)["results"]["y"]
    return found["value"], found["u"]


def answered(document):
    """The document after each answer to its one question, which is also a warning and is settled by both."""
    (question,) = open_questions(document)
    assert question.text in calculate(document)["warnings"]
    kept, changed = (answer.applied_to(document) for answer in (question.as_read, question.otherwise))
    assert open_questions(kept) == open_questions(changed) == []
    assert figures(kept) == pytest.approx(figures(document), rel=1e-12)
    return kept, changed


def of_size(value, size):
    return budget("x", {"x": known(value, size), "n": "2"}, value.partition(" ")[2])


@pytest.mark.parametrize(
    ("value", "size", "as_read", "otherwise"),
    [
        ("200 A/A", "0.01 %", 1e-4, 0.02),
        ("200 A/A", "50 µA/A", 5e-5, 0.01),
        ("0.1 Ω/Ω", "2 µΩ/Ω", 2e-6, 2e-7),
        ("2 mV/V", "0,05 %", 0.5, 0.001),
        ("-2 мВ/В", "±20 ppm", 0.02, 4e-5),
        ("2 mV/V", "0.5 ‰", 0.5, 0.001),
        ("0 mV/V", "0.05 %", 0.5, 0),
        ("400 ppm", "2 %", 20000, 8),
        ("12 mg/kg", "[5 %]", 50000, 0.6),
        ("2 mV/V", "[0.1 %]/n", 0.5, 0.001),
        ("2 mV/V", "[0.05 %] + [0.001 mV/V]", 0.501, 0.002),
        ("2 mV/V", "sqrt([0.03 %]^2 + [0.04 %]²)", 0.5, 0.001),
        ("2 mV/V", "0.001", 1, 0.001),
        ("45 %", "0.5", 50, 0.5),
        ("45 %", "1/2", 50, 0.5),
        ("11.5 ppm/K", "1 ppm", 11.5e-6, 1),
        ("11.5 ppm/°C", "[2 ppm]/2", 11.5e-6, 1),
        ("11.5 µm/(m*K)", "1 µm/m", 11.5e-6, 1),
        ("11.5e-6 1/K", "1 ppm", 11.5e-12, 1e-6),
        ("11.5 10^-6/K", "1 ppm", 11.5e-6, 1),
        ("-0.03 ppm/K^2", "0.01 ppm", 3e-10, 0.01),
        ("0.4 %/K", "0.02 %", 8e-5, 0.02),
        ("2 µV/V/year", "5 ppm", 1e-5, 5),
        ("0.5 ppm/%", "0.1 ppm", 0.001, 0.1),
    ],
)
def test_a_ratio_on_a_ratio_keeps_its_reading_and_is_asked_about(value, size, as_read, otherwise):
    kept, changed = answered(of_size(value, size))
    assert (figures(kept)[1], figures(changed)[1]) == pytest.approx((as_read, otherwise), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("value", "size"),
    [
        *[("45 %", size) for size in ("2 %", "2 %RH", "100 ppm", "0.02*x", "0")],
        *[("2 mV/V", size) for size in ("0.001 mV/V", "0.5 µV/V", "[0.05 %]*x", "[0.05 %]*[2 mV/V]", "2e-7")],
        *[("2 mV/V", {"standard": "0.05 %", "relative": stated}) for stated in (True, False)],
        *[("5 µV/V", "2 ppm"), ("1.8 ppm", "20 ppb"), ("0 ppm", "0.001 %"), ("50 %RH", "1 %"), ("0 V/V", "0.01 %")],
        *[("200 A/A", "0.02 A/A"), ("200 A/A", "0.02"), ("1.0002 V/V", "5 ppm"), ("0.21 mol/mol", "0.2 mmol/mol")],
        *[("11.5 ppm/K", "10 %"), ("11.5 ppm/K", "1 ppm/K"), ("0.4 %/K", "10 %"), ("3.9e-3 1/K", "0.1 %")],
        *[("10 V", "5 ppm"), ("50 1/s", "1 ppm"), ("1 kHz", "1 ppm"), ("30 mV/%", "1 %"), ("41 µV/K", "50 ppm")],
    ],
)
def test_an_ordinary_size_is_not_asked_about(value, size):
    assert calculate(of_size(value, size))["warnings"] == []


def test_sizes_with_no_key_for_relative_are_rewritten():
    pooled = {"readings": ["2"], "unit": "mV/V", "pooled_sd": "0.05 %"}
    kept, changed = answered(budget("x", {"x": pooled}, "mV/V"))
    assert [each["inputs"]["x"]["pooled_sd"] for each in (kept, changed)] == ["0.5 mV/V", "[0.05 %]*abs(x)"]
    limits = {"half_width": "1 mV/V", "distribution": "curvilinear", "d": "0.01 %"}
    assert answered(of_size("2 mV/V", limits))[1]["inputs"]["x"]["uncertainty"] == [limits | {"d": "[0.01 %]*abs(x)"}]


@pytest.mark.parametrize(
    ("model", "unit", "others", "meant"),
    [
        ("100*(a - b)/b", "%", {}, "(a - b)/b"),
        ("(a/b − 1) × 100.0", "%", {}, "(a/b − 1)"),
        ("-100*abs(a - b)/b", "%", {}, "-abs(a - b)/b"),
        ("100/b*(a - b)", "%", {}, "1/b*(a - b)"),
        ("(a - b)/(0.01*b)", "%", {}, "(a - b)/(b)"),
        ("100*a/b - 100", "%", {}, "a/b - 1"),
        ("(100*a - 100*b)/b", "%", {}, "(a - b)/b"),
        ("(a - b)/b*1e6", "ppm", {}, "(a - b)/b"),
        ("10⁶*(a - b)/b", "µV/V", {}, "(a - b)/b"),
        ("(a - b)/b/10^(-6)/dt", "ppm/K", {"dt": "2 K"}, "(a - b)/b/dt"),
        ("1000*a/b", "mV/V", {}, "a/b"),
        ("k*(a - b)/b", "%", {"k": "100"}, "(a - b)/b"),
        ("100*(a - b)/b + d", "%", {"d": known("0", "0.1")}, "(a - b)/b + d*[1 %]"),
        ("100*(a - b)/b + d", None, {"d": known("0 %", "0.1 %")}, "(a - b)/b + d"),
        ("a*(1 + e/100)", "V", {"e": "2 %"}, "a*(1 + e)"),
        ("a*100/(100 - e)", "V", {"e": "2 %"}, "a/(1 - e)"),
        ("a*(1 + alpha*1e-6*dt)", "V", {"alpha": "5 ppm/K", "dt": "2 K"}, "a*(1 + alpha*dt)"),
        ("a*log10(10)*(e + f)*10^-2", "V", {"e": "2 %", "f": "1 %"}, "a*log10(10)*(e + f)"),
    ],
)
def test_a_conversion_by_hand_is_asked_about(model, unit, others, meant):
    assert answered(budget(model, VOLTS | others, unit))[1]["model"] == f"y = {meant}"


def test_per_cents_from_a_table_or_another_input_are_asked_about():
    tables = {"grade": {"x": ["0 Hz", "2 Hz"], "y": ["0 %", "0.1 %"]}}
    for size in ("grade(f)", "share", "x*grade(f)/100"):
        inputs = {"x": known("2 mV/V", size), "f": "1 Hz", "share": "0.05 %"}
        assert figures(answered(budget("x", inputs, "mV/V", tables=tables))[1]) == pytest.approx((2, 0.001))


def test_a_conversion_is_found_in_an_earlier_equation_and_in_a_size():
    changed = answered(budget(["e = 100*(a - b)/b", "y = e + d"], VOLTS | {"d": "0 %"}, "%"))[1]
    assert changed["model"] == ["e = (a - b)/b", "y = e + d"]
    changed = answered(budget("x", {"x": known("10 V", "x*grade/100"), "grade": "0.5 %"}, "V"))[1]
    assert figures(changed) == pytest.approx((10, 0.05))


@pytest.mark.parametrize(
    ("model", "unit"),
    [
        *[("(a - b)/b", "%"), ("100*(a - b)/b", None), ("[100 %]*(a - b)/b", "%"), ("[100]*(a - b)/b", "%")],
        *[("100*a/b - 1", "%"), ("(100*a - b)/b", "%"), ("a/b/100 - 1", "%"), ("100*a*(1 + e)", "V")],
        *[("a*(1 + e)/100", "V"), ("100*e", None), ("a*e/[100 %]", "V"), ("(a - [100 V])/[100 V] + e", "%")],
    ],
)
def test_an_ordinary_model_is_not_asked_about(model, unit):
    assert calculate(budget(model, {"a": "101 V", "b": "100 V", "e": "2 %"}, unit))["warnings"] == []


def test_no_template_or_published_case_is_asked_about():
    documents = {key: each.document() for key, each in STARTERS.items()} | valid_documents()
    assert [key for key, each in documents.items() if open_questions(each) and not key.startswith("trap-")] == []


@pytest.mark.parametrize(
    ("value", "size", "u"),
    [
        ("2 mV/V", "0.01 % of reading + 0.1 µV/V", 0.0003),
        ("2 mV/V", "0.05 % of reading + 0.001 mV/V", 0.002),
        ("2 mV/V", "0.05 % absolute + 0.001 mV/V", 0.501),
        ("200 V/V", "0.01 % of reading + 0.001 V/V", 0.021),
        ("400 ppm", "2 % of reading + 30 ppm", 38),
    ],
)
def test_a_data_sheets_sum_on_a_ratio_is_read(value, size, u):
    assert figures(of_size(value, size))[1] == pytest.approx(u)


@pytest.mark.parametrize(
    ("value", "size", "asked"),
    [
        ("2 mV/V", "0.05 % + 0.001 mV/V", "Is 0.05 % a share of the reading"),
        ("200 V/V", "0.01 % of reading + 5 µV/V", "Is 5 µV/V a share of the reading"),
        ("45 %", "1 % + 0.5 %", "Is 1 % a share of the reading"),
        ("2 V", "0.05 % + 20 ppm", "0.05 % of what"),
    ],
)
def test_a_share_in_a_sum_that_may_mean_two_things_is_asked_about(value, size, asked):
    with pytest.raises(InputError, match=asked):
        calculate(of_size(value, size))
