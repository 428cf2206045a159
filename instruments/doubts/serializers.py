from typing import Any

from rest_framework import serializers

from instruments.doubts.doubt import Kind, State


class SettlementSerializer(serializers.Serializer[Any]):
    by = serializers.CharField()
    on = serializers.DateField()
    reason = serializers.CharField()


class DoubtSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="The same for every result that this evidence reaches.")
    kind = serializers.ChoiceField(Kind.choices)
    state = serializers.ChoiceField(State.choices)
    holds = serializers.BooleanField(help_text="It is open or confirmed.")
    on = serializers.DateField()
    text = serializers.CharField()
    url = serializers.CharField(help_text="The page of the evidence.")
    step = serializers.CharField()
    step_url = serializers.CharField()
    can_be_accepted = serializers.BooleanField(help_text="At doubts/accept/, without a nonconformity.")
    only_before_issue = serializers.BooleanField()
    nonconformity = serializers.IntegerField(allow_null=True)
    settlement = SettlementSerializer(allow_null=True)


class FlagField(serializers.ChoiceField):
    """For a list whose rows were annotated with `doubt_state`."""

    def __init__(self) -> None:
        help_text = "The gravest doubt that holds it. The record's own `doubts` say more."
        super().__init__(State.choices, read_only=True, allow_null=True, help_text=help_text)
