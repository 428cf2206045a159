"""What can be asked from a calibration's page: it may be the one in doubt, or the one that cast the doubt."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.quality.impact.hindsight import tables_in_hindsight
from certificates.quality.impact.models import Assessment
from instruments.chain.standards import valid_calibrations
from instruments.records.calibrations import Calibration
from labsite.core.errors import refusing_at
from labsite.metrology.decimal_marks import check_together

Basis = Assessment.Basis
TYPED = ("shift", "point", "uncertainty")


def _version_in_force(calibration: Calibration) -> Calibration | None:
    while calibration.is_retracted:
        if calibration.retraction.replacement is None:
            return None
        calibration = calibration.retraction.replacement
    return calibration


def questions_about(calibration: Calibration) -> dict[str, Assessment]:
    """Unsaved, by key, the likeliest first."""
    if calibration.status != Calibration.Status.COMPLETED:
        raise ValidationError(_("Only a completed calibration can have been relied on."))
    questions, current = {}, _version_in_force(calibration)
    if current and current.replaces:
        questions["corrected"] = Assessment(basis=Basis.CORRECTED, subject=current.replaces, evidence=current)
    others = calibration.instrument.calibrations.filter(status=Calibration.Status.COMPLETED, retraction=None)
    day = calibration.performed_on
    if later := others.filter(performed_on__gt=day).last():
        questions["found"] = Assessment(basis=Basis.FOUND, subject=current or calibration, evidence=later)
    if current and (earlier := valid_calibrations(calibration.instrument, day).exclude(performed_on=day).first()):
        questions["found_now"] = Assessment(basis=Basis.FOUND, subject=earlier, evidence=current)
    return questions | {"shift": Assessment(basis=Basis.SHIFT, subject=calibration)}


def chosen_question(calibration: Calibration, question: str = "", **typed: object) -> Assessment:
    """Without a key: the stated shift if there is one, else the likeliest."""
    questions = questions_about(calibration)
    question = question or ("shift" if any(typed.get(name) for name in TYPED) else next(iter(questions)))
    if question not in questions:
        raise ValidationError({"question": _("Choose one of: %(keys)s.") % {"keys": ", ".join(questions)}})
    assessment = questions[question]
    for name, value in typed.items():
        if value and name in TYPED and question != "shift":
            raise ValidationError({name: _("This goes only with a stated shift.")})
        if value:
            setattr(assessment, name, value)
    if question == "shift":
        assessment.shift = assessment.shift or "0"
        with refusing_at("shift"):
            check_together({name: getattr(assessment, name) for name in TYPED})
            tables_in_hindsight(assessment, calibration.pk)
    return assessment
