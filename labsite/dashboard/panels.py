from django.utils.translation import gettext_lazy as _

from budgets.revisions.lists import own_drafts, waiting_for_approval
from certificates.issuing import selection as certificates
from certificates.quality.comparisons.models import Comparison
from certificates.quality.nonconformities import actions
from certificates.quality.nonconformities.models import Nonconformity
from certificates.quality.providers.models import Provider
from certificates.quality.providers.selection import to_evaluate
from instruments.calibrations.longer_validity import waiting_drafts
from instruments.doubts.models import flags_in_force
from instruments.doubts.showing import flag_badge
from instruments.models import Calibration, Instrument, Procedure
from labsite.core.models import AuditEntry
from labsite.core.roles import LAB_STAFF, Role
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
        _("Certificates in doubt"),
        (Role.MANAGER, Role.AUDITOR),
        lambda user: certificates.in_doubt(),
        "certificates",
        "status=issued&flagged=yes",
        _("Nothing speaks against any certificate in force."),
        flag_badge,
    ),
    Panel(
        _("Own instruments in doubt"),
        LAB_STAFF,
        lambda user: Instrument.objects.filter(pk__in=flags_in_force().values("instrument"), customer=None),
        "instruments",
        "owner=lab&doubt=yes",
        _("Nothing speaks against any of the lab's standards."),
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
        _("Corrective actions"),
        LAB_STAFF,
        actions.needing_attention,
        "actions",
        "show=open",
        _("No corrective action is waiting for you."),
        status,
    ),
    Panel(
        _("Latest changes"),
        (Role.AUDITOR, Role.ADMINISTRATOR),
        lambda user: AuditEntry.objects.exclude(action="sign in"),
        "audit",
        remark=lambda entry: entry.username,
    ),
]
