from django.utils.translation import gettext_lazy as _

from budgets.revisions.lists import own_drafts, waiting_for_approval
from certificates.comparisons.models import Comparison
from certificates.issuing import selection as certificates
from certificates.nonconformities.models import Nonconformity
from certificates.providers.models import Provider
from certificates.providers.selection import to_evaluate
from instruments.calibrations.allowing import waiting_drafts
from instruments.models import Calibration, Procedure
from labsite.core.models import AuditEntry
from labsite.core.roles import Role
from labsite.core.templatetags.frame import status
from labsite.dashboard.panel import Panel
from labsite.dashboard.register import REGISTER_PANELS

PANELS = [
    Panel(
        _("Waiting for a certificate"),
        (Role.MANAGER,),
        lambda user: certificates.waiting(),
        "certificate-batch",
        empty_text=_("No calibration is waiting for a certificate."),
        remark=lambda calibration: calibration.customer or "",
    ),
    Panel(
        _("Certificates to amend or withdraw"),
        (Role.MANAGER,),
        lambda user: certificates.overtaken(),
        "certificates",
        "status=issued&flagged=yes",
        _("No certificate rests on a calibration that was corrected or withdrawn."),
        lambda certificate: certificate.customer,
    ),
    Panel(
        _("Worksheets in progress"),
        (Role.ENGINEER,),
        lambda user: Calibration.objects.filter(status="draft").select_related("instrument", "operator"),
        "calibrations",
        "status=draft",
        _("No worksheet is open."),
        lambda calibration: calibration.operator,
    ),
    Panel(
        _("Standards waiting for a longer validity"),
        (Role.MANAGER,),
        lambda user: waiting_drafts(),
        "calibrations",
        "status=draft",
        _("No standard is waiting for a longer validity."),
        lambda calibration: calibration.operator,
    ),
    Panel(
        _("Procedures waiting for approval"),
        (Role.MANAGER,),
        lambda user: Procedure.objects.filter(status="draft").select_related("author"),
        "procedures",
        "status=draft",
        _("No procedure is waiting."),
        lambda procedure: procedure.author,
    ),
    Panel(
        _("Budgets waiting for approval"),
        (Role.MANAGER,),
        waiting_for_approval,
        "budgets",
        "status=in_review",
        _("No budget is waiting."),
        lambda revision: revision.author,
    ),
    Panel(
        _("My draft and returned budgets"),
        (Role.ENGINEER,),
        own_drafts,
        "budgets",
        "mine=open",
        _("You have no open drafts."),
        status,
    ),
    *REGISTER_PANELS,
    Panel(
        _("Comparisons to evaluate"),
        (Role.MANAGER,),
        lambda user: Comparison.objects.filter(status="draft"),
        "comparisons",
        "status=draft",
        _("No comparison is waiting."),
        lambda comparison: comparison.measured_on,
    ),
    Panel(
        _("Providers to evaluate"),
        (Role.MANAGER,),
        lambda user: to_evaluate(Provider.objects.select_related("latest")),
        "providers",
        "show=due",
        _("No provider is due for evaluation."),
        status,
    ),
    Panel(
        _("Open nonconformities"),
        (Role.MANAGER, Role.AUDITOR),
        lambda user: Nonconformity.objects.filter(status="open"),
        "nonconformities",
        "status=open",
        _("No nonconformity is open."),
    ),
    Panel(
        _("Latest changes"),
        (Role.AUDITOR, Role.ADMINISTRATOR),
        lambda user: AuditEntry.objects.exclude(action="sign in"),
        "audit",
        remark=lambda entry: entry.username,
    ),
]
