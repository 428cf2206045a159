import math
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.starters.reading import weight_template
from certificates.quality.impact.questions import chosen_question
from certificates.quality.impact.tracing import Tracer
from instruments.engine.components import combined, components_from, weighted_sum
from instruments.engine.conformity import decide, rule_named
from instruments.models import Procedure
from labsite.example import building
from labsite.example import weights as example
from tests.builders import corrected

AIR = 1.16197417488864


@pytest.fixture
def references(cast):
    example.weights_procedure(cast)
    return example.reference_weights(cast)


def components(result):
    return components_from(result.components)


def sized(result, source):
    return sum(each.standard for each in components(result) if each.source == source)


@pytest.mark.parametrize(("typed", "U"), [({}, 0.1603), ({"rho_al": "1.16", "u_rho_r": "30"}, 0.1559)])
def test_the_worksheet_gives_the_published_figures_as_a_plain_budget(cast, references, typed, U):
    result = example.against_the_kilogram(cast, references, **typed).results.get()
    assert (result.value, result.U) == approx((0.4749, U), abs=5e-5)
    assert (result.verdict, result.upper_limit) == ("pass", "1.6")
    assert calculate(result.document)["results"]["dm_t"]["U"] == result.U
    assert combined(components(result)) == approx(result.u)


def test_the_same_weight_fails_class_e1(cast, references):
    calibration = corrected(cast, example.against_the_kilogram(cast, references), permissible_error="class E1")
    assert calibration.verdict_found == "fail"


@pytest.mark.parametrize(
    ("deviation", "U", "verdict"),
    [("0.2", "0.1", "pass"), ("-0.2", "0.1", "pass"), ("0.2001", "0.1", "fail"), ("0", "0.11", "fail")],
)
def test_both_limits_of_the_class_rule_are_included(deviation, U, verdict):
    found = decide(Decimal(deviation), Decimal(U), 2, Decimal("-0.3"), Decimal("0.3"), rule_named("weight_class"))
    assert (found.verdict, "a third" in found.note) == (verdict, U == "0.11")


def test_a_certificate_too_small_to_hold_the_density_is_refused(cast, references):
    with pytest.raises(ValidationError, match="cannot contain"):
        example.against_the_kilogram(cast, references, rho_al="1.1", u_rho_r="70")


def test_a_combination_of_own_weights_keeps_their_correlation(cast, references):
    own = example.working_weights(cast, references)
    pieces = [components(result) for result in own.results.all()]
    result = example.against_a_combination(cast, own.instrument).results.get()
    rows = result.budget["results"]["dm_t"]["contributions"]
    handed = math.hypot(
        *(row["contribution"] for row in rows if (row["source"] or "").startswith("chain:") if row["input"] == "dm_r")
    )
    assert handed == approx(combined(weighted_sum((1, each) for each in pieces)))
    assert handed > 1.5 * math.hypot(*map(combined, pieces))
    # The certificate's rows are fully correlated, so U/k of 500 + 200 + 200 + 100 g adds up.
    assert sized(result, f"{references.calibrations.get().pk}:0:all:None") == approx(0.0775, rel=1e-4)


@pytest.mark.parametrize("typed_air", ["1.162", "1.1"])
def test_a_density_that_the_chain_carries_counts_once(cast, references, typed_air):
    own = example.working_weights(cast, references)
    source, piece = f"{own.pk}:0:shared:density", own.results.first()
    assert sized(piece, source) == approx(5e5 * (1.2 - AIR) * 70 / 7950**2)
    item, point = building.instrument(cast, "M-9", "Weight", permissible_error="class F1"), {"nominal": "500"}
    point["readings"] = {"dI": example.cycles_around("0.1")}
    typed = example.AS_REFERENCE | {"rho_al": typed_air}
    result = example.weigh(cast, item, own.instrument, cast.today, [point], typed).results.get()
    # In the same air as then, the reference's density drops out altogether.
    assert sized(result, source) == approx(0, abs=1e-12)
    others = [each for each in components(piece) if each.source != source]
    assert [sized(result, each.source) for each in others] == approx([each.standard for each in others])


def test_impact_recomputes_through_a_combination(cast, references):
    own = example.working_weights(cast, references)
    below = example.against_a_combination(cast, own.instrument)
    kilogram = example.against_the_kilogram(cast, references, rho_al="1.16", u_rho_r="30")
    found = Tracer(chosen_question(references.calibrations.get(), shift="+1 mg")).trace()
    changes = {each.calibration_id: each.points[0] for each in found}
    for calibration, shift in ((own, 1), (below, 4), (kilogram, 1)):
        old, new = (changes[calibration.pk][side] for side in ("before", "after"))
        assert (new["value"], new["U"]) == approx((old["value"] + shift, old["U"]))
        assert (old["verdict"], new["verdict"]) == ("pass", "fail")


def test_a_lab_sets_the_procedure_up_in_its_form(cast, pages):
    revision = building.approved_budget(cast, weight_template("cipm"))
    client, url = pages(cast.engineer), f"/procedures/add/?revision={revision.pk}"
    offered = {field.name: field.value() for field in client.get(url).context["form"] if field.value() is not None}
    chosen = {f"{name}.{key}": value for name, binding in example.BINDINGS.items() for key, value in binding.items()}
    typed = offered | chosen | dict.fromkeys(("code", "field", "measurand", "method"), "P-20")
    typed |= {"states": "correction", "unit": "g", "result": "dm_t"}
    refused = client.post(url, typed | {"dm_r.fate1": "certificate"})
    assert "must stay" in str(refused.context["form"].errors)
    assert client.post(url, typed).status_code == 302
    assert Procedure.objects.get().bound_budget.bindings["dm_r"].certificate == (0,)
