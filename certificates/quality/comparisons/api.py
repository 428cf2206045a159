from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.scope.models import Capability
from certificates.quality.comparisons import scoring, services
from certificates.quality.comparisons.models import Comparison, ComparisonPoint
from certificates.quality.comparisons.participants import MOST_PARTICIPANTS, read_participants
from certificates.quality.comparisons.views import ComparisonFilter
from instruments.records.calibrations import Point
from labsite.core.api.records import RecordSerializer, RecordViewSet, StrictSerializer
from labsite.core.files.refusals import QUESTION_KEYS
from labsite.core.files.storage import validate_upload
from labsite.core.files.tables import Ambiguous, TableError
from labsite.core.roles import LAB_STAFF, MANAGERS


class ParticipantSerializer(StrictSerializer):
    lab = serializers.CharField(max_length=100)
    value = serializers.CharField(max_length=60)
    U = serializers.CharField(max_length=60, required=False, allow_blank=True)
    k = serializers.CharField(max_length=20, required=False, allow_blank=True)


class LabNames(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value("; ".join(map(str, data)) if isinstance(data, list) else data)


class ComparisonPointSerializer(RecordSerializer):
    left_out = LabNames(
        max_length=1000,
        required=False,
        allow_blank=True,
        help_text="Participants' names: a list, or with ; between them.",
    )
    source = serializers.PrimaryKeyRelatedField(  # type: ignore[assignment]
        queryset=Point.objects.all(), required=False, allow_null=True, help_text="A point of one of our calibrations."
    )
    participants = serializers.ListField(child=ParticipantSerializer(), required=False, max_length=MOST_PARTICIPANTS)

    class Meta:
        model = ComparisonPoint
        exclude = ["sharing"]


class SupportedLines(serializers.ManyRelatedField):
    def get_attribute(self, comparison: Any) -> list[Capability]:
        return [Capability(pk=each.capability_id) for each in comparison.supported.all()]


class ComparisonSerializer(RecordSerializer):
    lines = SupportedLines(
        child_relation=serializers.PrimaryKeyRelatedField(queryset=Capability.objects.all()),
        required=False,
        help_text="The numbers of the scope's lines that it supports: their `capability`.",
    )
    points = ComparisonPointSerializer(many=True, read_only=True)

    class Meta:
        model = Comparison
        exclude = ["search_text"]


def _figure(source: str) -> serializers.FloatField:
    return serializers.FloatField(source=source, allow_null=True, read_only=True)


class ComparisonScoreSerializer(serializers.Serializer[Any]):
    lab = serializers.CharField(source="typed.lab")
    value = _figure("stated.value")
    U = _figure("stated.U")
    difference = _figure("scores.difference")
    En = _figure("scores.En.value")
    zeta = _figure("scores.zeta.value")
    z = _figure("scores.z.value")
    passes = serializers.BooleanField(allow_null=True)
    # Only against a consensus.
    U_d = _figure("equivalence.U_d")
    weight = _figure("equivalence.weight")
    En_without_tau = _figure("equivalence.En_without_tau")


class PointConsensusSerializer(serializers.Serializer[Any]):
    method = serializers.CharField()
    n = serializers.IntegerField()
    value = serializers.FloatField()
    u = serializers.FloatField()
    tau = serializers.FloatField()
    Q = serializers.FloatField()
    p = serializers.FloatField()
    birge_ratio = serializers.FloatField()


class ScoredPointSerializer(serializers.Serializer[Any]):
    point = serializers.IntegerField(source="point.pk")
    name = serializers.CharField(source="point.name")
    unit = serializers.CharField(source="point.unit")
    ours = ComparisonScoreSerializer(allow_null=True)
    shared_u = _figure("sharing.u")
    shared_basis = serializers.CharField(
        source="sharing.basis", help_text="chain, stated, unrelated, unknown or consensus"
    )
    assumption = serializers.CharField()
    independent_En = serializers.FloatField(allow_null=True)
    problem = serializers.CharField()
    consensus = PointConsensusSerializer(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())
    participants = ComparisonScoreSerializer(source="others", many=True)


class ComparisonVersionSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="The version you read, to get 409 if it has changed.")


class ParticipantsTableSerializer(StrictSerializer):
    file = serializers.FileField(required=False, validators=[validate_upload])
    text = serializers.CharField(required=False, trim_whitespace=False)
    k = serializers.CharField(default="2", max_length=20, help_text="Where the table gives none.")

    def get_fields(self) -> dict[str, Any]:
        about = "Answers a question that the table raised."
        answers = {key: serializers.CharField(required=False, max_length=200, help_text=about) for key in QUESTION_KEYS}
        return super().get_fields() | answers


class ComparisonViewSet(RecordViewSet, mixins.DestroyModelMixin):
    queryset = Comparison.objects.prefetch_related("points", "supported")
    serializer_class = ComparisonSerializer
    filterset_class = ComparisonFilter
    write_roles = LAB_STAFF

    def save(self, record: Comparison, extra: dict[str, Any]) -> Comparison:
        return services.save_comparison(self.user, record, extra.get("lines"), extra.get("reason", ""))

    def perform_destroy(self, instance: Comparison) -> None:
        services.discard_comparison(self.user, instance)

    @extend_schema(responses=ScoredPointSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def scores(self, request: Request, pk: str) -> Response:
        """En, ζ and z of every result, unrounded, and what is taken to be shared with the pilot."""
        return Response(ScoredPointSerializer(scoring.score_round(self.get_object()), many=True).data)

    @extend_schema(request=ComparisonVersionSerializer)
    @action(detail=True, methods=["post"], write_roles=MANAGERS)
    def evaluate(self, request: Request, pk: str) -> Response:
        """Freezes the round. A failed one opens a nonconformity."""
        done = services.evaluate_comparison(self.user, self.get_object(), **self.parse(ComparisonVersionSerializer))
        return Response(ComparisonSerializer(done).data)


class ComparisonPointViewSet(RecordViewSet, mixins.DestroyModelMixin):
    queryset = ComparisonPoint.objects.all()
    serializer_class = ComparisonPointSerializer
    filterset_fields = ["comparison"]
    search_fields = ("comparison__search_text",)
    write_roles = LAB_STAFF
    service = staticmethod(services.save_point)

    def perform_destroy(self, instance: ComparisonPoint) -> None:
        services.remove_point(self.user, instance)

    @extend_schema(request=ParticipantsTableSerializer)
    @action(detail=True, methods=["post"])
    def participants(self, request: Request, pk: str) -> Response:
        """Replaces the participants' results by a table with the columns lab, value, U and k."""
        point, sent = self.get_object(), self.parse(ParticipantsTableSerializer)
        field, content = ("file", sent["file"].read()) if "file" in sent else ("text", sent.get("text", ""))
        answers = {key: sent[key] for key in QUESTION_KEYS if key in sent}
        try:
            point.participants = read_participants(content, point.unit, sent["k"], answers)
        except Ambiguous as doubt:
            raise ValidationError({doubt.question.key: f"{doubt} ({', '.join(doubt.question.choices)})"}) from None
        except TableError as error:
            raise ValidationError({field: str(error)}) from None
        return Response(ComparisonPointSerializer(services.save_point(self.user, point)).data)
