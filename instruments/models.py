from instruments.analysis.models import Exclusion, RangeStatement, Series
from instruments.calibrations.models import (
    Calibration,
    Confirmation,
    Point,
    ReadingCorrection,
    Result,
    Retraction,
    Section,
    StandardUse,
)
from instruments.doubts.models import Flag
from instruments.intervals.models import CalendarFeed, Extension, LongerValidity, Proposal, Reminder, Usage
from instruments.procedures.models import Procedure
from instruments.register.checks.models import Check, CheckReading
from instruments.register.models import Attachment, Customer, Event, Instrument, InstrumentType, TypeRange

__all__ = [
    "Attachment",
    "CalendarFeed",
    "Calibration",
    "Check",
    "CheckReading",
    "Confirmation",
    "Customer",
    "Event",
    "Exclusion",
    "Extension",
    "Flag",
    "Instrument",
    "InstrumentType",
    "LongerValidity",
    "Point",
    "Procedure",
    "Proposal",
    "RangeStatement",
    "ReadingCorrection",
    "Reminder",
    "Result",
    "Retraction",
    "Section",
    "Series",
    "StandardUse",
    "TypeRange",
    "Usage",
]
