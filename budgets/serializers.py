"""What the app's REST resources share."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, status
from rest_framework.response import Response
from rest_framework.views import APIView

from budgets.corrections import correction_of
from budgets.documents import BadDocument, OpenQuestions


@extend_schema_field(OpenApiTypes.OBJECT)
class DocumentField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        """The services check it, and name the place of a fault."""
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class BudgetAnswerSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    path = serializers.ListField(child=serializers.JSONField(), help_text="Keys and indices, from the document's top.")
    value = serializers.JSONField(help_text="Put this there to settle the question.")


class BudgetQuestionSerializer(serializers.Serializer[Any]):
    place = serializers.CharField()
    text = serializers.CharField()
    as_read = BudgetAnswerSerializer(help_text="Keeps the figures.")
    otherwise = BudgetAnswerSerializer()


class UnconfirmedSerializer(serializers.Serializer[Any]):
    confirmed = serializers.ListField(child=serializers.CharField(), required=False, help_text="A message for each.")
    questions = BudgetQuestionSerializer(many=True, required=False)


class FaultSerializer(serializers.Serializer[Any]):
    place = serializers.CharField()
    cause = serializers.CharField()


class RefusalSerializer(serializers.Serializer[Any]):
    document = serializers.ListField(child=serializers.CharField(), help_text="The place and the cause as one message.")
    place = serializers.CharField(required=False, help_text="Such as inputs.l_s.uncertainty[0].k.")
    cause = serializers.CharField(required=False)
    faults = FaultSerializer(many=True, required=False, help_text="That fault first, and then the document's others.")


class ShowsRefusals(APIView):
    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, BadDocument):
            faults = FaultSerializer(exc.faults, many=True).data
            return Response({**exc.message_dict, **faults[0], "faults": faults}, status.HTTP_400_BAD_REQUEST)
        if isinstance(exc, OpenQuestions):
            questions = BudgetQuestionSerializer(exc.questions, many=True).data
            return Response({**exc.message_dict, "questions": questions}, status.HTTP_400_BAD_REQUEST)
        return super().handle_exception(exc)


class CorrectionField(serializers.DictField):
    """Its source is a revision."""

    child = serializers.CharField()

    def __init__(self, source: str) -> None:
        help_text = "Where today's engine changes the approved budget: `stored`, and `today` or `refusal`."
        super().__init__(source=source, read_only=True, allow_null=True, help_text=help_text)

    def to_representation(self, revision: Any) -> Any:
        correction = correction_of(revision)
        return correction and correction.as_json
