"""What a new lab has to do before its first certificate."""

from dataclasses import dataclass

from django.db.models import Q
from django.utils.translation import gettext as _

from budgets.models import Revision
from budgets.scope.lookup import scope_on
from certificates.models import Authorisation, Certificate
from instruments.models import Calibration, Instrument, Procedure
from labsite.core.models import LabSettings, User
from labsite.core.roles import ADMINISTRATORS, ENGINEERS, LAB_STAFF, MANAGERS, Roles


@dataclass(frozen=True)
class Step:
    text: str
    url_name: str
    roles: Roles
    is_done: bool

    @property
    def role_names(self) -> str:
        return ", ".join(str(role.label) for role in self.roles)


def first_steps() -> list[Step]:
    """None once a certificate has been issued."""
    if Certificate.objects.filter(stage=Certificate.Stage.ISSUED).exists():
        return []
    lab, people = LabSettings.load(), User.objects.filter(is_active=True)
    completed = Calibration.objects.filter(status=Calibration.Status.COMPLETED, is_imported=False)
    has_staff = people.filter(is_engineer=True).exists() and people.filter(is_manager=True).exists()
    # One person in both roles could never have a budget approved.
    is_alone = (
        has_staff and lab.approver_must_differ and people.filter(Q(is_engineer=True) | Q(is_manager=True)).count() == 1
    )
    has_details = bool(lab.address) and lab.accredited_on(lab.today())
    return [
        Step(_("Fill in the lab's address and accreditation"), "lab-edit", ADMINISTRATORS, has_details),
        Step(_("Add a colleague, or allow approving one's own work in Settings"), "user-add", ADMINISTRATORS, False)
        if is_alone
        else Step(_("Add an engineer and a quality manager"), "user-add", ADMINISTRATORS, has_staff),
        Step(
            _("Register your standards, or import the register"),
            "standards",
            LAB_STAFF,
            Instrument.objects.exclude(level="").exists(),
        ),
        Step(
            _("Enter a standard's outside certificate"),
            "outside-certificate-add",
            LAB_STAFF,
            completed.filter(kind="outside").exists(),
        ),
        Step(
            _("Write a budget and have it approved"),
            "budgets",
            ENGINEERS,
            Revision.objects.filter(status="approved").exists(),
        ),
        Step(
            _("Write a procedure for it and have that approved"),
            "procedures",
            ENGINEERS,
            Procedure.objects.filter(status="approved").exists(),
        ),
        Step(_("Enter or import the scope of accreditation"), "current-scope", MANAGERS, scope_on(lab.today()).exists),
        Step(
            _("Authorise someone to issue certificates"),
            "authorisation-add",
            MANAGERS,
            Authorisation.objects.filter(activity=Authorisation.Activity.ISSUE).exists(),
        ),
        Step(_("Calibrate an item"), "calibration-add", ENGINEERS, completed.filter(kind="own").exists()),
        Step(_("Issue its certificate"), "certificate-batch", MANAGERS, False),
    ]
