"""A certificate's sentences. Each function speaks the language that is active, and takes its code for the notation."""

from collections.abc import Iterable
from decimal import Decimal

from certificates.engine.columns import NAMES, columns_beside
from certificates.engine.snapshot import Origin, ResultRow, ResultTable, Snapshot, worst_verdict
from instruments.engine import verdicts
from instruments.engine.conformity import nothing_to_accept, too_low_a_tur
from instruments.engine.methods.stated_tables import holding, verdicts_in
from instruments.engine.verdicts import NOT_REPEATED, OTHER_RUN, WIDER_TOLERANCE
from labsite.metrology import figures
from labsite.metrology.notation import local_number, local_quantity
from labsite.metrology.translation import _, gettext_noop

VALUE_NAMES = {
    "error": gettext_noop("Error"),
    "correction": gettext_noop("Correction"),
    "value": gettext_noop("Measured value"),
}
VERDICT_NAMES = {
    "pass": gettext_noop("Pass"),
    "conditional_pass": gettext_noop("Conditional pass"),
    "conditional_fail": gettext_noop("Conditional fail"),
    "fail": gettext_noop("Fail"),
}
STAGE_NAMES = {"found": gettext_noop("Before adjustment"), "left": gettext_noop("After adjustment")}
DISTRIBUTION_NAMES = {
    "normal": gettext_noop("normal"),
    "rectangular": gettext_noop("rectangular"),
    "triangular": gettext_noop("triangular"),
    "trapezoidal": gettext_noop("trapezoidal"),
    "curvilinear": gettext_noop("curvilinear"),
    "arcsine": gettext_noop("arcsine"),
    "lognormal": gettext_noop("lognormal"),
    "gamma": gettext_noop("gamma"),
}
ROUTE_NAMES = {
    "national_institute": gettext_noop("national metrology institute"),
    "accredited_lab": gettext_noop("accredited calibration laboratory"),
    "reference_material": gettext_noop("certified reference material"),
    "primary_realisation": gettext_noop("primary realisation of the unit"),
}
OUTSIDE_SCOPE = "*"
ARROWS = verdicts.ARROWS


def accreditation(snapshot: Snapshot) -> str:
    if snapshot.accreditation is None:
        return ""
    claim = snapshot.accreditation
    named = {"standard": snapshot.competence_standard, "body": claim.body, "number": claim.number}
    text = _("The laboratory is accredited to %(standard)s by %(body)s under the number %(number)s.") % named
    marks_a_range = any(said.endswith(OUTSIDE_SCOPE) for table in snapshot.tables for said in table.over_range)
    return f"{text} {outside_scope()}" if marks_a_range or not all(row.accredited for row in snapshot.rows) else text


def outside_scope() -> str:
    return _("Results marked %(mark)s are outside the scope of accreditation.") % {"mark": OUTSIDE_SCOPE}


def this_item_only() -> str:
    return _(
        "The results relate only to the item calibrated, at the time of calibration. "
        "This certificate may be reproduced only in full, unless the laboratory agrees otherwise in writing."
    )


def signature(snapshot: Snapshot) -> str:
    if snapshot.self_made_key:
        return _("Signed electronically with a self-made key of the laboratory, which no authority has certified.")
    return _("Signed electronically with the laboratory's key.")


def traceability(snapshot: Snapshot) -> str:
    if not snapshot.origins:
        return _("The results are traceable to the International System of Units (SI).")
    return _(
        "The results are traceable to the International System of Units (SI) by an unbroken chain of calibrations, "
        "which leads to: %(origins)s."
    ) % {"origins": "; ".join(map(_origin, snapshot.origins))}


def _origin(origin: Origin) -> str:
    details = filter(None, [_(ROUTE_NAMES[origin.route]) if origin.route in ROUTE_NAMES else "", origin.accreditation])
    return f"{origin.provider} ({', '.join(details)})".removesuffix(" ()")


def value_name(table: ResultTable) -> str:
    return NAMES["mass"] if table.weight_sign and table.states == "value" else VALUE_NAMES[table.states]


def meaning(table: ResultTable) -> str:
    """How the table's columns follow from each other."""
    given = {column.field for column in columns_beside(table)}
    if "mass" in given:
        terms = _("Nominal value").lower(), "+" if table.weight_sign > 0 else "−", _(VALUE_NAMES[table.states]).lower()
        return _(NAMES["mass"]) + f" = {' '.join(terms)}."
    if "nominal_output" in given:
        return _("The error is the output minus the nominal output for the reference value.")
    if "output" in given and "indication" not in given:
        return _("The error is that of the output, with the reference value applied.")
    sentences = [_definition(table)]
    if "output" in given:
        sentences.append(_("The indication is the value that the output stands for."))
    if table.reference_is_corrected:
        sentences.append(_("The reference value includes the corrections that the method applies."))
    return " ".join(sentences)


def _definition(table: ResultTable) -> str:
    if table.states == "error":
        return _("The error is the indication minus the reference value.")
    return _("The correction is the reference value minus the indication.") if table.states == "correction" else ""


def has_one_probability(snapshot: Snapshot) -> bool:
    return len({row.probability for row in snapshot.rows}) == 1


def uncertainty(snapshot: Snapshot, language: str) -> str:
    named = {"guide": snapshot.uncertainty_guide}
    if has_one_probability(snapshot):
        named["p"] = figures.per_cent(Decimal(snapshot.rows[0].probability), "", language)
        return (
            _(
                "The expanded uncertainty U is the standard uncertainty multiplied by the coverage factor k, which "
                "gives a coverage probability of about %(p)s %%. It was evaluated in accordance with %(guide)s."
            )
            % named
        )
    return (
        _(
            "The expanded uncertainty U is the standard uncertainty multiplied by the coverage factor k, which "
            "gives about the coverage probability p. It was evaluated in accordance with %(guide)s."
        )
        % named
    )


def _further_not_passed(snapshot: Snapshot) -> list[str]:
    tables = holding((each for table in snapshot.tables for each in table.further), verdicts.LEFT)
    columns = (column for table in tables for column in table.columns)
    return list(dict.fromkeys(each.label for each in columns if set(each.verdicts) - {"", "pass"}))


def raised_by_method() -> str:
    return _("Where the budget gives less than the least uncertainty that the method allows, that one is stated.")


def annex_note() -> str:
    return _("This annex is no part of the calibration results, and lies outside any accreditation.")


def conformity(snapshot: Snapshot) -> str:
    """Names the results that were judged, and how they came out (ISO/IEC 17025, 7.8.6)."""
    final = snapshot.judged_rows
    judged = [row for row in final if row.verdict]
    further, sentences = snapshot.further_verdicts(), []
    if judged or further:
        reached = [*(row.verdict for row in judged), *further]
        counts = {verdict: reached.count(verdict) for verdict in VERDICT_NAMES}
        tally = "; ".join(f"{_(VERDICT_NAMES[verdict])}: {count}" for verdict, count in counts.items() if count)
        passes = snapshot.overall_verdict == "pass"
        if passes and any(row.passes_outside for row in judged):
            sentences.append(
                _("All results conform under the decision rule, though some lie outside the permissible error.")
                if len(judged) == len(final)
                else _("Every result with a verdict passes, though some lie outside the permissible error.")
            )
        elif passes and len(judged) == len(final):
            sentences.append(_("All results conform to the permissible error stated with them."))
        elif passes:
            sentences.append(_("Every result with a verdict conforms to the permissible error stated with it."))
        else:
            sentences.append(_("Not every result passes against its permissible error (%(tally)s).") % {"tally": tally})
    if failing := _further_not_passed(snapshot):
        sentences.append(_("Among them: %(results)s.") % {"results": "; ".join(failing)})
    if any(row.U_exceeds_tolerance for row in judged):
        sentences.append(_("For some results, U is larger than the permissible error: see the note under their table."))
    if (judged or further) and len(judged) < len(final):
        sentences.append(_("No statement is made on the results without a verdict."))
    earlier = [row for table in snapshot.tables if table.was_adjusted for row in table.rows_at("found")]
    if earlier and (judged or further):
        sentences.append(_("At points measured again after adjustment, this refers to the later result."))
    if any(row.verdict for table in snapshot.tables for row in table.not_measured_again):
        sentences.append(_("The points named as not measured again count with their verdict from before adjustment."))
    adjusted = (each for table in snapshot.tables if table.was_adjusted for each in table.further)
    if worst := verdicts.worst_verdict([worst_verdict(earlier), *verdicts_in(adjusted, verdicts.FOUND)]):
        sentences.append(
            _("Before adjustment, the worst verdict was: %(verdict)s.") % {"verdict": _(VERDICT_NAMES[worst])}
        )
    return " ".join([*sentences, _("Verdicts were reached before the results were rounded.")])


def definitions(snapshot: Snapshot) -> str:
    """What a reader needs beside the rule, for the verdicts that this certificate has."""
    rows, sentences = snapshot.rows, []
    if snapshot.rule != "simple" and snapshot.further_verdicts():
        sentences.append(
            _("A further result to which the method gives no uncertainty passes when it lies within its limits.")
        )
    if snapshot.rule == "four_outcomes":
        sentences.append(
            _(
                "“Conditional pass” means that the result lies within the tolerance but in the guard band, so the true "
                "value may lie outside. “Conditional fail” means that it lies outside the tolerance by no more than w, "
                "so the true value may lie within."
            )
        )
    if any(row.low_tur for row in rows):
        sentences.append(
            _(
                "“Conditional pass” with a TUR beside it means that the result meets the rule, but the test "
                "uncertainty ratio (half the width of the tolerance, divided by U) is below the least that the "
                "laboratory requires for a pass."
            )
        )
    if any(row.accepts_nothing for row in rows):
        sentences.append(
            _(
                "Where the uncertainty is too large for the tolerance, no result can pass under this rule. "
                "That alone does not show that the item is outside its tolerance."
            )
        )
    return " ".join(sentences)


def _acceptance_limits(row: ResultRow, unit: str, language: str) -> str:
    lower, upper = row.accept_lower, row.accept_upper
    if lower == f"-{upper}":
        return local_quantity(f"±{upper}", unit, language)
    if lower and upper:
        return f"{local_number(lower, language)} … {local_quantity(upper, unit, language)}"
    return f"{'≥' if lower else '≤'} {local_quantity(lower or upper, unit, language)}"


def grounds(snapshot: Snapshot, table: ResultTable, row: ResultRow, language: str) -> str:
    """Why the row has its verdict, where its figures alone would suggest another."""
    sentences, unit = [], table.result_unit
    if row.judged_error:
        error = local_quantity(row.judged_error, unit, language)
        sentences.append(_("Error before rounding: %(error)s.") % {"error": error})
    if row.accept_lower or row.accept_upper:
        limits = _acceptance_limits(row, unit, language)
        sentences.append(_("Acceptance limits under the decision rule: %(limits)s.") % {"limits": limits})
    if row.accepts_nothing:
        sentences.append(nothing_to_accept(snapshot.rule))
    if row.low_tur and snapshot.least_tur:
        sentences.append(too_low_a_tur(local_number(row.low_tur, language), local_number(snapshot.least_tur, language)))
    elif row.low_tur:
        sentences.append(_("TUR") + f" = {local_number(row.low_tur, language)}.")
    return " ".join(sentences)


def place_of(table: ResultTable, row: ResultRow, language: str) -> str:
    point = " ".join(filter(None, [local_quantity(row.point, table.unit, language), ARROWS[row.direction]]))
    return f"{row.member} ({point})" if row.member else point


def _at_points(text: str, table: ResultTable, rows: Iterable[ResultRow], language: str) -> str:
    places = dict.fromkeys(place_of(table, row, language) for row in rows)
    return text % {"points": "; ".join(places)} if places else ""


def not_measured_again(table: ResultTable, language: str) -> str:
    texts = {
        NOT_REPEATED: _(
            "Not measured again after the adjustment: %(points)s. The earlier results there may no longer hold."
        ),
        OTHER_RUN: _(
            "Not measured again in the same run after the adjustment: %(points)s. "
            "A result that names no run does not stand for both runs."
        ),
        WIDER_TOLERANCE: _(
            "Not measured again against the same permissible error after the adjustment: %(points)s. "
            "The later result there has wider limits, or none."
        ),
    }
    rows = table.not_measured_again
    said = (
        _at_points(text, table, (row for row in rows if (row.fate or NOT_REPEATED) == fate), language)
        for fate, text in texts.items()
    )
    return " ".join(filter(None, said))


def too_uncertain(table: ResultTable, language: str) -> str:
    text = _("U is larger than the permissible error at %(points)s, so a result there cannot show conformity.")
    if all(row.U_exceeds_tolerance for row in table.rows) and len(table.rows) > 1:
        return _("U is larger than the permissible error at every point, so these results cannot show conformity.")
    rows = [row for row in table.rows if row.U_exceeds_tolerance]
    if table.was_adjusted and not any(row.U_exceeds_tolerance for row in table.judged_rows):
        text = _("Before adjustment, U was larger than the permissible error at %(points)s.")
    return _at_points(text, table, rows, language)


def table_notes(table: ResultTable, language: str) -> str:
    return " ".join(filter(None, [not_measured_again(table, language), too_uncertain(table, language)]))


def supplied_data() -> str:
    return _(
        "These data came from the customer or another laboratory. This laboratory did not measure them, "
        "and they can affect the validity of the results."
    )
