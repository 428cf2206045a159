from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from instruments.calibrations.sheets import MOST_POINTS, MOST_SECTIONS, sheet_of
from instruments.doubts.asking import doubts_about
from instruments.doubts.serializers import DoubtSerializer, FlagField
from instruments.engine.coefficients import FUNCTIONS
from instruments.records.calibrations import Calibration, Findings, Point, ReadingCorrection, Result, Retraction
from instruments.records.procedures import States
from labsite.core.api.records import ReasonSerializer, RecordSerializer, StrictSerializer, VersionSerializer


def text(longest: int = 200, **options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=longest, **options)


def reference() -> serializers.IntegerField:
    return serializers.IntegerField(required=False, allow_null=True, min_value=1, max_value=2**63 - 1)


class PointSerializer(StrictSerializer):
    id = reference()
    nominal = text()
    stage = serializers.ChoiceField(Point.Stage.choices, required=False)
    direction = serializers.ChoiceField(Point.Direction.choices, required=False, allow_blank=True)
    member = reference()
    permissible_error = text()
    readings = serializers.DictField(child=serializers.ListField(child=text(60), max_length=200), required=False)
    pieces = serializers.DictField(child=text(), required=False)
    value = text(help_text="This, uncertainty, k and dof are for the rows of an outside certificate.")
    uncertainty = text()
    k = text()
    dof = text()


@extend_schema_field(OpenApiTypes.OBJECT)
class TestsField(serializers.Field):  # type: ignore[type-arg]
    """The service checks them, and far quicker than a field for each cell of a log would."""

    def to_internal_value(self, data: Any) -> Any:
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class SectionSerializer(StrictSerializer):
    id = reference()
    procedure = reference()
    title = text()
    states = serializers.ChoiceField(
        States.choices, required=False, allow_blank=True, help_text="Left out: error. Empty: not said yet."
    )
    unit = text()
    result_unit = text()
    interpolates = serializers.BooleanField(required=False)
    low = text()
    high = text()
    resolution = text()
    permissible_error = text()
    specified_for = text(40, help_text="An interval such as 1 year: the type's specification is then the tolerance.")
    measurand = text(help_text="The quantity of an outside certificate's table, such as AC voltage.")
    parameters = text()
    values = serializers.DictField(child=text(60), required=False)
    tests = TestsField(required=False, help_text="Under a method, by test: its rows, each with the cells by column.")
    uncertainty_formula = text()
    k = text()
    correlated = serializers.BooleanField(required=False)
    function = serializers.ChoiceField(
        list(FUNCTIONS), required=False, allow_blank=True, help_text="That of an outside certificate, or one to fit."
    )
    coefficients = text(600, help_text="Such as R0 = 100.012; A = 3.9083e-3; B = -5.775e-7. To fit them: R0; A; B.")
    reading_unit = text()
    standards = serializers.DictField(child=reference(), required=False, help_text="The standard's id, by slot.")
    tables = serializers.DictField(child=text(100), required=False, help_text="The standard's table, by slot.")
    points = serializers.ListField(child=PointSerializer(), required=False, max_length=MOST_POINTS)


@extend_schema_field(SectionSerializer(many=True))
class SheetField(serializers.ListField):
    child = SectionSerializer()

    def get_attribute(self, instance: Any) -> Any:
        return instance

    def to_representation(self, calibration: Any) -> list[dict[str, Any]]:
        return sheet_of(calibration)


class ResultSerializer(serializers.ModelSerializer[Result]):
    class Meta:
        model = Result
        exclude = ["id", "version", "calibration", "components", "document", "budget"]


class ResultBudgetSerializer(ResultSerializer):
    components = serializers.JSONField()
    document = serializers.JSONField()
    budget = serializers.JSONField()

    class Meta:
        model = Result
        exclude = ["id", "version", "calibration"]


class FindingsSerializer(serializers.ModelSerializer[Findings]):
    tables = serializers.JSONField()
    figures = serializers.JSONField()

    class Meta:
        model = Findings
        fields = ["section", "tables", "figures"]


class RetractionSerializer(serializers.ModelSerializer[Retraction]):
    class Meta:
        model = Retraction
        fields = ["replacement", "changes_figures", "reason", "by", "at"]


class ReadingCorrectionSerializer(serializers.ModelSerializer[ReadingCorrection]):
    class Meta:
        model = ReadingCorrection
        fields = ["place", "old", "new", "reason", "by", "at"]


class CalibrationSummarySerializer(RecordSerializer):
    reference = serializers.CharField(read_only=True)
    retraction = RetractionSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Calibration
        exclude = ["search_text", "save_key"]


class ListedCalibrationSerializer(CalibrationSummarySerializer):
    doubt_state = FlagField()


class CalibrationSerializer(CalibrationSummarySerializer):
    sections = SheetField(required=False, max_length=MOST_SECTIONS)
    results = ResultSerializer(many=True, read_only=True, help_text="Stored on completion.")
    findings = FindingsSerializer(many=True, read_only=True, help_text="A method's further results, likewise.")
    reading_corrections = ReadingCorrectionSerializer(many=True, read_only=True)
    key = text(64, write_only=True, help_text="New for each save. Send it again if the answer was lost.")
    doubts = serializers.SerializerMethodField(help_text="For a draft, see its worksheet.")

    @extend_schema_field(DoubtSerializer(many=True))
    def get_doubts(self, calibration: Calibration) -> object:
        return DoubtSerializer(doubts_about(calibration), many=True).data


class CorrectingSerializer(ReasonSerializer):
    present_owner = serializers.BooleanField(default=False, help_text="The customer was wrong: take the item's owner.")


class AllowingSerializer(ReasonSerializer, VersionSerializer):
    pass


class VoidingSerializer(ReasonSerializer):
    not_adjusted = serializers.BooleanField(
        default=False, help_text="The as-left readings are a mistake. Otherwise an adjustment stays on record."
    )


class FileSerializer(StrictSerializer):
    file = serializers.FileField()
