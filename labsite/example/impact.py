"""A standard in doubt, so that a newcomer sees a verdict change two links below it."""

from datetime import timedelta

from certificates.quality.impact.questions import chosen_question
from certificates.quality.impact.services import assess_impact
from certificates.quality.nonconformities.actions import plan_action
from certificates.quality.nonconformities.models import CorrectiveAction
from certificates.quality.nonconformities.services import save_nonconformity
from instruments.models import Calibration
from labsite.example.cast import Cast


def add_impact(cast: Cast) -> None:
    question = chosen_question(Calibration.objects.get(instrument__asset="T-0003"), shift="+0.02 °C")
    found = assess_impact(cast.manager, question, "Example: a check at the tin point showed a change after a knock.")
    found.nonconformity.cause = "Example: the thermometer was laid on the bench between measurements."
    save_nonconformity(cast.manager, found.nonconformity, {})
    text = "Example: fit a holder for the standard thermometer beside the furnace."
    due_on = cast.today + timedelta(days=30)
    plan_action(
        cast.manager, CorrectiveAction(nonconformity=found.nonconformity, text=text, owner=cast.engineer, due_on=due_on)
    )
