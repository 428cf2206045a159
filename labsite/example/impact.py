"""A standard in doubt, so that a newcomer sees a verdict change two links below it."""

from certificates.impact.questions import chosen_question
from certificates.impact.services import assess_impact
from instruments.models import Calibration
from labsite.example.cast import Cast


def add_impact(cast: Cast) -> None:
    question = chosen_question(Calibration.objects.get(instrument__asset="T-0003"), shift="+0.02 °C")
    assess_impact(cast.manager, question, "Example: a check at the tin point showed a change after a knock.")
