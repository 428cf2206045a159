from django.db import models
from django.utils.translation import gettext_lazy as _

from instruments.doubts.doubt import State
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument

# The one choice of a list's filter.
DOUBTED = [("yes", _("In doubt or found wrong"))]


class Flag(models.Model):
    """A copy for lists: a doubt holds this calibration or, without one, the use of this standard.

    Derived, so not a Record. Rules and a record's own page ask `instruments.doubts.asking` instead.
    """

    instrument = models.ForeignKey(Instrument, models.CASCADE, related_name="flags")
    calibration = models.OneToOneField(Calibration, models.CASCADE, null=True, related_name="flag")
    state = models.CharField(max_length=10, choices=State)

    def __str__(self) -> str:
        return self.get_state_display()


def flag_of_calibration(path: str = "pk") -> models.Subquery:
    """For `annotate`: the state that holds the calibration at `path`, or None."""
    return models.Subquery(Flag.objects.filter(calibration=models.OuterRef(path)).values("state"))


def flags_in_force() -> models.QuerySet[Flag]:
    """Those that say something about an instrument as it is now: not those of its earlier calibrations."""
    latest = models.Q(calibration__performed_on=models.F("instrument__calibrated_on"), calibration__retraction=None)
    return Flag.objects.filter(models.Q(calibration=None) | latest)


def flag_of_instrument() -> models.Subquery:
    own = flags_in_force().filter(instrument=models.OuterRef("pk"))
    # "confirmed" sorts before "open".
    return models.Subquery(own.order_by("state").values("state")[:1])
