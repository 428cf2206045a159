from instruments.analysis.models import Exclusion, Series
from instruments.doubts.models import Flag
from instruments.intervals.models import CalendarFeed, Extension, Proposal, Reminder, Usage
from instruments.methods.models import MethodEdition
from instruments.records.calibrations import (
    Calibration,
    Confirmation,
    Findings,
    LongerValidity,
    Point,
    ReadingCorrection,
    Result,
    Retraction,
    Section,
    StandardUse,
)
from instruments.records.conditions import ConditionSource
from instruments.records.procedures import Procedure
from instruments.records.range_statements import RangeStatement
from instruments.records.register import Attachment, Customer, Event, Instrument, InstrumentType, TypeRange
from instruments.records.specifications import Specification, SpecificationUse
from instruments.register.checks.models import Check, CheckReading

__all__ = [
    "Attachment",
    "CalendarFeed",
    "Calibration",
    "Check",
    "CheckReading",
    "ConditionSource",
    "Confirmation",
    "Customer",
    "Event",
    "Exclusion",
    "Extension",
    "Findings",
    "Flag",
    "Instrument",
    "InstrumentType",
    "LongerValidity",
    "MethodEdition",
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
    "Specification",
    "SpecificationUse",
    "StandardUse",
    "TypeRange",
    "Usage",
]
