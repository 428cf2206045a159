from collections.abc import Collection

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.revisions.services import record_confirmations
from instruments.engine.bindings import CONDITION_UNITS, check_method
from instruments.engine.cells import digits, read_cell
from instruments.records.procedures import TRANSLATED_FIELDS, Procedure
from labsite.core.audit.trail import change
from labsite.core.errors import refusing_at
from labsite.core.models import LabSettings, User
from labsite.core.roles import ENGINEERS, MANAGERS
from labsite.metrology.decimal_marks import marks_of, unambiguous
from labsite.metrology.quantities import check_unit, parse_number
from labsite.metrology.rounding import with_unit

MOST_DEFAULT_POINTS = 2000


def _check_budget(procedure: Procedure) -> None:
    if not procedure.revision.is_approved:
        raise ValidationError({"revision": _("A procedure rests on an approved revision of a budget.")})
    names = list(procedure.budget_results)
    procedure.result = procedure.result or (names[0] if len(names) == 1 else "")
    if procedure.result not in names:
        raise ValidationError(
            {"result": _("Choose one of the budget's results: %(names)s.") % {"names": ", ".join(names)}}
        )


def _check_points(procedure: Procedure) -> None:
    with refusing_at("unit"):
        check_unit(procedure.unit)
    points = procedure.points
    if not isinstance(points, list) or len(points) > MOST_DEFAULT_POINTS:
        raise ValidationError({"points": _("Give a list of at most %(most)d points.") % {"most": MOST_DEFAULT_POINTS}})
    procedure.points = [str(point).strip() for point in points]
    with refusing_at("points"):
        for point in procedure.points:
            read_cell("", point, procedure.unit, procedure.unit, "point")


def _check_limits(procedure: Procedure) -> None:
    if not isinstance(procedure.limits, dict):
        raise ValidationError({"limits": _("Give the lowest and highest value of each condition.")})
    for name, ends in procedure.limits.items():
        place = f"limits.{name}"
        if name not in CONDITION_UNITS or not isinstance(ends, list) or len(ends) != 2:
            cause = _("Give a lowest and a highest value, either of which may be empty, for: %(names)s.")
            raise ValidationError({place: cause % {"names": ", ".join(CONDITION_UNITS)}})
        ends[:] = ["" if end is None else str(end).strip() for end in ends]
        with refusing_at(place):
            numbers = [parse_number(end) for end in ends if end]
        if numbers != sorted(numbers):
            raise ValidationError({place: _("The lowest value is above the highest.")})
    procedure.limits = {name: ends for name, ends in procedure.limits.items() if any(ends)}


def _figures(points: list[str], limits: dict[str, list[str]]) -> list[tuple[str, str]]:
    ends = [(f"limits.{name}", end) for name, both in limits.items() for end in both]
    return [("points", point) for point in points] + ends


def _check_decimal_marks(procedure: Procedure) -> None:
    """What an edition of the procedure holds already keeps its meaning."""
    editions = Procedure.objects.filter(code=procedure.code).values_list("points", "limits")
    stored = {figure for edition in editions for figure in _figures(*edition)}
    typed = [figure for figure in _figures(procedure.points, procedure.limits) if figure not in stored]
    around = marks_of(text for _place, text in typed)
    with refusing_at():
        for place, text in typed:
            unambiguous(text, place, around=around)


def _check_translations(procedure: Procedure) -> None:
    languages, given = dict(settings.LANGUAGES), procedure.translations
    if not isinstance(given, dict) or not all(
        language in languages and isinstance(texts, dict) and set(texts) <= set(TRANSLATED_FIELDS)
        for language, texts in given.items()
    ):
        cause = _("Give a “title” and a “method” for any of these languages: %(languages)s.")
        raise ValidationError({"translations": cause % {"languages": ", ".join(languages)}})
    procedure.translations = {}
    for language, texts in given.items():
        for name, text in texts.items():
            most = getattr(Procedure._meta.get_field(name), "max_length", 0)
            if not isinstance(text, str) or len(text) > most or "\0" in text:
                cause = _("Give a text of at most %(most)d characters.") % {"most": most}
                raise ValidationError({f"translations.{language}.{name}": cause})
            if text.strip():
                procedure.translations.setdefault(language, {})[name] = text.strip()


def _forget_derived(procedure: Procedure) -> None:
    for name in ("bound_budget", "inputs_left_behind", "ratio_questions"):
        vars(procedure).pop(name, None)


def _check_draft(procedure: Procedure) -> None:
    if Procedure.objects.filter(pk=procedure.pk, status=Procedure.Status.APPROVED).exists():
        raise ValidationError(_("An approved procedure never changes. Start a new edition."))


def check_procedure(procedure: Procedure) -> None:
    _check_budget(procedure)
    _check_points(procedure)
    _check_limits(procedure)
    _check_decimal_marks(procedure)
    _check_translations(procedure)
    _forget_derived(procedure)
    with refusing_at("bindings"):
        check_method(procedure.bound_budget, procedure.unit, has_tests=bool(procedure.method_parts))


def save_procedure(user: User, procedure: Procedure, reason: str = "") -> Procedure:
    with change(user, ENGINEERS, reason=reason):
        _check_draft(procedure)
        if procedure.pk is None:
            procedure.author = user
        procedure.editor_ids = sorted({*procedure.editor_ids, user.pk})
        procedure.full_clean(exclude=["approver", "approved_at", "method_parts"], validate_constraints=False)
        others = Procedure.objects.filter(code=procedure.code).exclude(pk=procedure.pk)
        if others.filter(edition__gte=procedure.edition).exists():
            raise ValidationError(
                {"code": _("This code is taken. To change that procedure, start a new edition of it.")}
            )
        check_procedure(procedure)
        procedure.save()
        return procedure


def is_barred_from_approving(user: User, procedure: Procedure) -> bool:
    return LabSettings.load().approver_must_differ and user.pk in procedure.editor_ids


def questions_about(procedure: Procedure) -> dict[str, str]:
    """By input: what must be answered before approval."""
    question = _(
        "%(name)s stays %(value)s at every point, as in the budget, but it looks like the point itself. U and the "
        "result would then be right only at %(value)s. Take it from the point or the standard, or confirm that it is "
        "meant to be constant."
    )
    unit = procedure.unit
    usual = {float(read_cell("", point, unit, unit, "point")) for point in procedure.points}
    # A procedure for one point alone is right there. At any other, the worksheet asks.
    return {
        name: question % {"name": name, "value": with_unit(digits(value), unit)}
        for name, value in procedure.inputs_left_behind.items()
        if usual != {value}
    }


def _record_answers(procedure: Procedure, constant: Collection[str]) -> None:
    questions = questions_about(procedure)
    if unanswered := {f"bindings.{name}": text for name, text in questions.items() if name not in constant}:
        raise ValidationError(unanswered)
    answers = {name: procedure.bindings.get(name, {}) | {"constant": True} for name in questions}
    procedure.bindings = procedure.bindings | answers
    _forget_derived(procedure)


def _confirm_ratios(user: User, procedure: Procedure, confirmed: Collection[str]) -> None:
    questions = procedure.open_ratio_questions(procedure.points)
    advice = _("Confirm that this is meant as it is read, or have the budget revised.")
    if unanswered := [f"{each.place}: {each.text} {advice}" for each in questions if each.place not in confirmed]:
        raise ValidationError({"confirmed": unanswered})
    record_confirmations(user, procedure.revision, questions)


def approve_procedure(
    user: User,
    procedure: Procedure,
    version: int | None = None,
    constant: Collection[str] = (),
    confirmed: Collection[str] = (),
) -> Procedure:
    """`constant` names the inputs that are meant to stay as in the budget; see `questions_about`.

    `confirmed` holds the places of the budget's ratios that are meant as they are read at the procedure's points.
    """
    with change(user, MANAGERS, "approve"):
        _check_draft(procedure)
        procedure.check_version(version)
        if is_barred_from_approving(user, procedure):
            raise ValidationError(_("You wrote this procedure, so another quality manager must approve it."))
        _confirm_ratios(user, procedure, confirmed)
        _record_answers(procedure, constant)
        procedure.status, procedure.approver, procedure.approved_at = Procedure.Status.APPROVED, user, timezone.now()
        procedure.save()
        return procedure


def start_edition(user: User, source: Procedure) -> Procedure:
    with change(user, ENGINEERS):
        latest = Procedure.objects.filter(code=source.code).latest("edition")
        # A copy would lack the method's tests, and with them their limits.
        if latest.method_parts:
            raise ValidationError(_("A method made this procedure. Start a new edition of the method instead."))
        if not latest.is_approved:
            raise ValidationError(_("Edition %(edition)d is still a draft.") % {"edition": latest.edition})
        copied = {field.name: getattr(source, field.name) for field in Procedure._meta.fields if field.editable}
        return save_procedure(user, Procedure(**copied | {"id": None}, edition=latest.edition + 1))


def discard_procedure(user: User, procedure: Procedure) -> None:
    with change(user, ENGINEERS, "discard"):
        _check_draft(procedure)
        procedure.delete()
