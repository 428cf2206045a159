"""What a method's document would become if it were approved, or why it cannot be."""

from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.documents import check_storable
from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from budgets.evaluation import open_questions
from budgets.records.revisions import Revision
from instruments.engine.methods.checking import check_scheme
from instruments.engine.methods.reading import MethodFile, read_method_file
from instruments.methods.models import MethodEdition
from instruments.procedures.services import check_procedure, questions_about
from instruments.records.procedures import Procedure
from labsite.core.errors import messages_by_field
from labsite.metrology.errors import InputError

# Where a procedure's fields stand in a method's document.
_PLACES = {
    "bindings": "inputs",
    "limits": "conditions",
    "revision": "budget",
    "points": "points.default",
    "unit": "points.unit",
    "result": "points.result",
}


@dataclass(frozen=True)
class CheckedMethod:
    file: MethodFile
    # Unsaved, as is its revision.
    procedure: Procedure


def _revision(file: MethodFile) -> Revision:
    try:
        result = calculate(file.budget, monte_carlo=False)
        if "monte_carlo" in file.budget:
            raise InputError("monte_carlo", _("A method's budget is evaluated at each point, without a simulation."))
        for question in open_questions(file.budget):
            raise InputError(question.place, question.text)
    except InputError as error:
        raise InputError(f"budget.{error.place}".rstrip("."), error.cause) from None
    return Revision(document=file.budget, result=result, status=Revision.Status.APPROVED)


def _procedure(file: MethodFile) -> Procedure:
    procedure = Procedure(**file.procedure, method_parts=file.scheme, revision=_revision(file))
    try:
        check_storable(file.budget)
        check_procedure(procedure)
    except ValidationError as error:
        place, (cause, *_others) = next(iter(messages_by_field(error).items()))
        field, dot, rest = place.partition(".")
        raise InputError(_PLACES.get(field, "budget") + dot + rest, cause) from None
    for name, question in questions_about(procedure).items():
        raise InputError(f"inputs.{name}", question)
    for asked in procedure.ratio_questions.at_points(procedure.points, procedure.unit):
        raise InputError(f"budget.{asked.place}", asked.text)
    return procedure


def checked(method: MethodEdition) -> CheckedMethod:
    """Raises an InputError at its place in the document."""
    file = read_method_file(read_document(method.text))
    procedure = _procedure(file)
    assert procedure.scheme
    check_scheme(procedure.scheme, procedure.bound_budget, procedure.unit, procedure.result_unit, procedure.states)
    if method.is_approved:
        return CheckedMethod(file, procedure)
    earlier = method.follows.procedure if method.follows else None
    if earlier and earlier.code != procedure.code:
        raise InputError("code", _("A new edition keeps its code. For another code, copy the method."))
    if not earlier and Procedure.objects.filter(code=procedure.code).exists():
        raise InputError("code", _("This code is taken. To change that procedure, start a new edition of it."))
    procedure.edition = earlier.edition + 1 if earlier else 1
    return CheckedMethod(file, procedure)


def fault_of(method: MethodEdition) -> InputError | None:
    try:
        checked(method)
    except InputError as error:
        return error
    return None
