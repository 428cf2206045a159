from collections.abc import Collection, Mapping
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.conditions.from_log import MEASURED, NONE, Logged, conditions_in
from instruments.records.calibrations import Calibration
from instruments.records.conditions import ConditionSource
from instruments.records.register import Instrument
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.files.logs.reading import read_log
from labsite.core.files.refusals import Ambiguous, Answers, Question, TableError
from labsite.core.files.storage import safe_name, store_file
from labsite.core.models import LabSettings, User
from labsite.core.roles import ENGINEERS

FROM_THE_FILE = [
    field.attname
    for field in ConditionSource._meta.concrete_fields
    if field.name not in ("id", "version", "calibration", "condition", "instrument")
]


class OpenQuestion(ValidationError):
    """The file can be read in two ways. Call again with an answer under the question's key."""

    def __init__(self, question: Question) -> None:
        super().__init__({question.key: question.text})
        self.question = question


def _own_draft(calibration: Calibration, version: int | None) -> Calibration:
    stored = Calibration.objects.get(pk=calibration.pk)
    if stored.is_outside or not stored.is_draft:
        raise ValidationError(_("Conditions can be recorded only in a draft of this lab's own work."))
    stored.check_version(version)
    return stored


def _source(draft: Calibration, condition: str, field: str) -> ConditionSource:
    if condition not in MEASURED:
        raise ValidationError({field: _("Choose one of: %(rules)s.") % {"rules": ", ".join(MEASURED)}})
    stored = draft.conditionsources.filter(condition=condition).first()
    return stored or ConditionSource(calibration=draft, condition=condition)


def _store(source: ConditionSource) -> None:
    if source.instrument_id or source.file_id:
        source.save()
    elif source.pk:
        source.delete()


def _name(source: ConditionSource, instrument: Instrument | None, field: str) -> None:
    if instrument and instrument.parent_id:
        raise ValidationError({field: _("A member is calibrated with its set. Choose the set.")})
    if instrument and instrument.pk == source.calibration.instrument_id:
        raise ValidationError({field: _("An item cannot measure the conditions of its own calibration.")})
    source.instrument = instrument


def _clear_file(source: ConditionSource, reason: str) -> None:
    """Its extremes are recorded readings, and may be what stands in the way of completing."""
    if source.file_id:
        require_reason(reason or source.calibration.correction_reason)
    blank = ConditionSource()
    for name in FROM_THE_FILE:
        setattr(source, name, getattr(blank, name))


def name_instruments(
    user: User,
    calibration: Calibration,
    instruments: Mapping[str, Instrument | None],
    detach: Collection[str] = (),
    reason: str = "",
    version: int | None = None,
) -> Calibration:
    """`instruments` are by condition; one left out stays. The conditions in `detach` give up their logger's file."""
    with change(user, ENGINEERS, reason=reason):
        draft = _own_draft(calibration, version)
        for condition in dict.fromkeys([*instruments, *detach]):
            source = _source(draft, condition, "instruments")
            if condition in instruments:
                _name(source, instruments[condition], condition)
            if condition in detach:
                _clear_file(source, reason)
            _store(source)
        draft.touch()
        return draft


def _read(content: bytes, start: datetime, end: datetime, answers: Answers) -> dict[str, Logged]:
    try:
        return conditions_in(read_log(content, answers, LabSettings.load().time_zone), start, end, answers)
    except Ambiguous as doubt:
        raise OpenQuestion(doubt.question) from None
    except TableError as error:
        raise ValidationError({"file": str(error)}) from None


def take_from_log(
    user: User,
    calibration: Calibration,
    file: tuple[str, bytes],
    start: datetime,
    end: datetime,
    answers: Answers | None = None,
    instrument: Instrument | None = None,
    reason: str = "",
    version: int | None = None,
) -> Calibration:
    """Each condition that the file has becomes its mean from `start` to `end`, which are on the lab's wall clock."""
    user.require(ENGINEERS)
    day = _own_draft(calibration, version).performed_on
    if end <= start:
        raise ValidationError({"end": _("The end must come after the start.")})
    if not start.date() <= day <= end.date():
        raise ValidationError({"start": _("This time must include the date of calibration, %(day)s.") % {"day": day}})
    answers = {key: answer for key, answer in (answers or {}).items() if answer}
    found = _read(file[1], start, end, answers)
    with change(user, ENGINEERS, reason=reason):
        draft, sha256 = _own_draft(calibration, version), store_file(file[1])
        for condition, logged in found.items():
            source = _source(draft, condition, "file")
            _clear_file(source, reason)
            _name(source, instrument or source.instrument, "instrument")
            source.file_id, source.file_name = sha256, safe_name(file[0])
            source.start, source.end = start.isoformat(" ", "seconds"), end.isoformat(" ", "seconds")
            source.answers = answers | dict.fromkeys(MEASURED, NONE) | {condition: str(logged.column)}
            source.logged_unit = logged.unit
            for name in FROM_THE_FILE & vars(logged).keys():
                setattr(source, name, getattr(logged, name))
            source.save()
            setattr(draft, condition, logged.mean)
        draft.save()
        draft.touch()
        return draft


def carry_conditions(old: Calibration, correction: Calibration) -> Calibration:
    for source in old.conditionsources.all():
        kept = {name: getattr(source, name) for name in ("condition", "instrument_id", *FROM_THE_FILE)}
        ConditionSource.objects.create(calibration=correction, **kept)
    return correction
