"""Labels of the components that the engine and the chain add by themselves.

They are stored in English, so that a result is the same whoever completed it, and are translated when shown.
"""

from enum import StrEnum

from labsite.metrology.translation import gettext, gettext_noop


class OwnLabel(StrEnum):
    TYPE_A = gettext_noop("Type A")
    SECOND_ORDER = gettext_noop("Second order")
    RAISED_TO_CMC = gettext_noop("Raised to the CMC")
    RAISED_BY_METHOD = gettext_noop("Raised to the least U of the method")
    DRIFT = gettext_noop("Drift")
    UNCORRECTED_DRIFT = gettext_noop("Drift not corrected")
    RANGE = gettext_noop("Stated for the range")
    UNCORRECTED_ERROR = gettext_noop("Error left uncorrected")
    RUNS = gettext_noop("Difference between runs")
    ROWS = gettext_noop("Correlation of rows")
    INTERPOLATION = gettext_noop("Interpolation")
    FIT = gettext_noop("Scatter about the fit")
    SPECIFICATION = gettext_noop("Maker's specification")


_OWN = frozenset(OwnLabel)


def shown_label(label: str) -> str:
    """Any other label is a user's, and stays as typed."""
    return gettext(label) if label in _OWN else label
