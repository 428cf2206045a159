"""What the analyses that add their findings to a draft have in common."""

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.documents import Document, part
from budgets.engine.calculation import check_document
from budgets.engine.document.inputs import Input, read_input
from budgets.records.revisions import Revision
from labsite.metrology.errors import InputError, excerpt


def open_drafts() -> QuerySet[Revision]:
    return Revision.objects.filter(status__in=(Revision.Status.DRAFT, Revision.Status.RETURNED))


def draft_field() -> "forms.ModelChoiceField[Revision]":
    drafts = open_drafts().select_related("budget").defer("document", "result")
    label, empty = gettext_lazy("Budget"), gettext_lazy("A new budget")
    return forms.ModelChoiceField(drafts, label=label, empty_label=empty, required=False)


def input_of(document: Document, name: str) -> Input:
    inputs = part(document, "inputs")
    if name not in inputs:
        cause = _("Name one of the draft's inputs: %(names)s.")
        raise InputError("", cause % {"names": excerpt(", ".join(inputs), 300)})
    try:
        return read_input(name, 0, inputs[name])
    except InputError as error:
        raise InputError("", str(error)) from None


def check_extended(original: Document, document: Document) -> None:
    """A draft need not evaluate yet, but one that did must still do so."""
    if (fault := fault_in(document)) and not fault_in(original):
        raise InputError("", fault)


def fault_in(document: Document) -> str:
    try:
        check_document(document)
    except InputError as error:
        return str(error)
    return ""
