from contextlib import suppress

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.engine.document.fields import read_text
from budgets.engine.document.reading import read_document
from budgets.evaluation import evaluate_fully
from budgets.revisions.services import adopt_revision
from instruments.methods.checking import checked
from instruments.methods.models import MethodEdition
from instruments.records.procedures import Procedure
from labsite.core.audit.trail import change
from labsite.core.models import LabSettings, User
from labsite.core.roles import ENGINEERS, MANAGERS
from labsite.metrology.errors import InputError

LONGEST_DOCUMENT = 200_000
LONGEST_VERIFICATION = 2000


def _check_draft(method: MethodEdition) -> None:
    if MethodEdition.objects.filter(pk=method.pk, status=Procedure.Status.APPROVED).exists():
        raise ValidationError(_("An approved method never changes. Start a new edition."))


def save_method(user: User, method: MethodEdition, reason: str = "") -> MethodEdition:
    """Stores a draft, whatever is still wrong in it."""
    method.text = method.text.replace("\r\n", "\n")
    if not method.text.strip() or len(method.text) > LONGEST_DOCUMENT or "\0" in method.text:
        raise ValidationError({"text": _("Give a text of at most %(most)d characters.") % {"most": LONGEST_DOCUMENT}})
    with suppress(InputError):
        document = read_document(method.text)
        method.code, method.title = (
            read_text(document.get("code", ""), "", 40),
            read_text(document.get("title", ""), "", 200),
        )
    with change(user, ENGINEERS, reason=reason):
        _check_draft(method)
        if method.pk is None:
            method.author = user
        method.editor_ids = sorted({*method.editor_ids, user.pk})
        method.save()
        return method


def is_barred_from_approving(user: User, method: MethodEdition) -> bool:
    return LabSettings.load().approver_must_differ and user.pk in method.editor_ids


def approve_method(user: User, method: MethodEdition, verification: str, version: int | None = None) -> MethodEdition:
    """Approves its budget and its procedure with it. `verification` says how the lab has checked it."""
    with change(user, MANAGERS, "approve"):
        _check_draft(method)
        method.check_version(version)
        if is_barred_from_approving(user, method):
            raise ValidationError(_("You wrote this method, so another quality manager must approve it."))
        if not 0 < len(verification.strip()) <= LONGEST_VERIFICATION:
            cause = _("Say how the lab has verified this method against its own copy of the guide.")
            raise ValidationError({"verification": cause})
        try:
            ready = checked(method)
        except InputError as error:
            raise ValidationError(str(error)) from None
        procedure, budget = ready.procedure, ready.file.budget
        earlier = method.follows.procedure.revision if method.follows and method.follows.procedure else None
        procedure.revision = adopt_revision(user, budget, evaluate_fully(budget), method.author, earlier)
        procedure.author, procedure.editor_ids = method.author, method.editor_ids
        for each in (procedure, method):
            each.status, each.approver, each.approved_at = Procedure.Status.APPROVED, user, timezone.now()
        procedure.save()
        method.procedure, method.verification = procedure, verification.strip()
        method.save()
        return method


def start_method_edition(user: User, source: MethodEdition) -> MethodEdition:
    with change(user, ENGINEERS):
        if not source.is_approved or MethodEdition.objects.filter(follows=source).exists():
            raise ValidationError(_("A new edition starts from the latest one, once that is approved."))
        return save_method(user, MethodEdition(text=source.text, follows=source))


def discard_method(user: User, method: MethodEdition) -> None:
    with change(user, ENGINEERS, "discard"):
        _check_draft(method)
        method.delete()
