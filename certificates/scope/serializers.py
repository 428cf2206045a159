from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from budgets.scope.models import Capability, Scope, ScopeLine, Standing, Suspension
from certificates.engine.capability.proposals import FORMS
from certificates.scope.layout import figures_of
from instruments.records.procedures import Procedure
from labsite.core.api.records import RecordSerializer, StrictSerializer

IDS: dict[str, Any] = {"min_value": 1, "max_value": 2**31 - 1}


def text(length: int, **options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=length, **options)


class ScopeSerializer(RecordSerializer):
    standing = serializers.SerializerMethodField()
    last_day = serializers.DateField(read_only=True, allow_null=True)
    copy_of = serializers.PrimaryKeyRelatedField(
        queryset=Scope.objects.all(),
        pk_field=serializers.IntegerField(**IDS),
        write_only=True,
        required=False,
        help_text="The version whose lines a new draft starts with.",
    )

    class Meta:
        model = Scope
        exclude = ["search_text"]

    @extend_schema_field(serializers.ChoiceField(Standing.choices))
    def get_standing(self, scope: Scope) -> str:
        return scope.standing_on(self.context["today"]).value


class FiguresSerializer(serializers.Serializer[Any]):
    low = serializers.FloatField()
    high = serializers.FloatField()
    low_excluded = serializers.BooleanField()
    high_excluded = serializers.BooleanField()
    unit = serializers.CharField()
    conditions = serializers.ListField(child=serializers.CharField())
    cmc_at_low = serializers.FloatField()
    cmc_at_high = serializers.FloatField()
    cmc_unit = serializers.CharField()


class ScopeLineSerializer(RecordSerializer):
    scope = serializers.PrimaryKeyRelatedField(queryset=Scope.objects.all(), pk_field=serializers.IntegerField(**IDS))
    figures = serializers.SerializerMethodField()

    class Meta:
        model = ScopeLine
        exclude = ["search_text"]
        read_only_fields = ["best_device"]

    @extend_schema_field(FiguresSerializer(many=True))
    def get_figures(self, line: ScopeLine) -> list[dict[str, Any]]:
        return figures_of(line.claim)

    def validate_scope(self, scope: Scope) -> Scope:
        if isinstance(self.instance, ScopeLine) and self.instance.scope != scope:
            raise serializers.ValidationError("A line cannot move to another version.")
        return scope


class ScopeDetailSerializer(ScopeSerializer):
    lines = ScopeLineSerializer(many=True, read_only=True)


class ScopeApprovalSerializer(StrictSerializer):
    valid_from = serializers.DateField()
    valid_until = serializers.DateField(required=False, allow_null=True)
    reason = text(2000)
    version = serializers.IntegerField(required=False, **IDS)


class SuspensionSerializer(RecordSerializer):
    capability = serializers.PrimaryKeyRelatedField(
        queryset=Capability.objects.all(), pk_field=serializers.IntegerField(**IDS)
    )
    reason = serializers.CharField(max_length=2000)
    lifted_on = serializers.DateField(source="lifting.first_day", read_only=True, allow_null=True)

    class Meta:
        model = Suspension
        fields = "__all__"
        read_only_fields = ["by", "at"]


class LiftingSerializer(StrictSerializer):
    first_day = serializers.DateField(help_text="The first day on which the line holds again.")
    reason = serializers.CharField(max_length=2000)


class AssumptionsSerializer(StrictSerializer):
    resolution = text(60)
    repeatability = text(60, help_text="The standard deviation of one reading.")
    permissible_error = text(200)
    values = serializers.DictField(child=serializers.CharField(max_length=60), required=False, help_text="By input.")
    parameter = text(100, help_text="The input that the bands of a matrix are of.")
    standards = serializers.DictField(
        child=serializers.IntegerField(**IDS), required=False, help_text="By slot: the standard's id."
    )


class DeriveSerializer(StrictSerializer):
    procedure = serializers.PrimaryKeyRelatedField(
        queryset=Procedure.objects.all(), pk_field=serializers.IntegerField(**IDS)
    )
    range = text(300, help_text="By default that of the procedure's line or points.")
    bands = text(250, help_text="For a matrix, with semicolons between them.")
    best_device = AssumptionsSerializer(required=False)


class AdoptSerializer(DeriveSerializer):
    form = serializers.ChoiceField(list(FORMS))
    item = text(300)
    replaces = serializers.PrimaryKeyRelatedField(
        queryset=Capability.objects.all(), pk_field=serializers.IntegerField(**IDS), required=False
    )


class ProposalSerializer(serializers.Serializer[Any]):
    form = serializers.CharField()
    cmc = serializers.CharField(allow_blank=True)
    why_not = serializers.CharField(allow_blank=True)
    least_margin = serializers.FloatField(source="tightest.margin", allow_null=True)
    mean_margin = serializers.FloatField(source="excess")


class BudgetPointSerializer(serializers.Serializer[Any]):
    x = serializers.FloatField()
    U = serializers.FloatField()
    reported = serializers.CharField()


class DerivationSerializer(serializers.Serializer[Any]):
    range = serializers.CharField()
    unit = serializers.CharField(source="curve.over.unit", help_text="Of x.")
    result_unit = serializers.CharField(source="shown_unit", help_text="Of U.")
    best = serializers.CharField(source="best.form", allow_null=True)
    proposals = ProposalSerializer(many=True)
    budget = BudgetPointSerializer(source="listed", many=True)
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Ratios that may be meant otherwise.")


class FindingSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    text = serializers.CharField()
    is_fault = serializers.BooleanField()


class ReviewedStandardSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="instrument.pk")
    asset = serializers.CharField(source="instrument.asset")
    due_on = serializers.DateField(allow_null=True)
    problem = serializers.CharField(allow_blank=True)


class LineReviewSerializer(serializers.Serializer[Any]):
    line = serializers.IntegerField(source="line.pk")
    capability = serializers.IntegerField(source="line.capability_id")
    name = serializers.CharField(source="line")
    verdict = serializers.ChoiceField(["supported", "doubtful", "unsupported"])
    margin = serializers.FloatField(allow_null=True, help_text="CMC/U − 1, where it is least.")
    tightest_at = serializers.CharField(allow_blank=True)
    standards = ReviewedStandardSerializer(many=True)
    confirmed_on = serializers.DateField(source="confirmation.on", allow_null=True)
    suspended_since = serializers.DateField(source="suspension.first_day", allow_null=True)
    findings = FindingSerializer(many=True)


class FieldChangeSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class LineDifferenceSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="added, removed or changed")
    capability = serializers.IntegerField(source="line.capability_id")
    name = serializers.CharField(source="line")
    changes = FieldChangeSerializer(many=True)
    cmc = serializers.CharField(allow_blank=True, help_text="smaller, larger or both")


class OtherScopeSerializer(serializers.Serializer[Any]):
    since = serializers.PrimaryKeyRelatedField(queryset=Scope.objects.all(), pk_field=serializers.IntegerField(**IDS))


class EnquirySerializer(StrictSerializer):
    value = serializers.CharField(max_length=100, help_text="With its unit.")
    quantity = text(200)
    item = text(200, help_text="The item's description. Lines for another kind of item make no offer.")
    tolerance = text(200)
    parameters = text(200)
    on_site = serializers.BooleanField(required=False)
    day = serializers.DateField(required=False)


class OfferSerializer(serializers.Serializer[Any]):
    line = serializers.IntegerField(source="line.pk")
    name = serializers.CharField(source="line")
    method = serializers.CharField(source="line.method", allow_blank=True)
    item = serializers.CharField(source="line.item_words", help_text="The line's words for its items.")
    item_is_unsure = serializers.BooleanField(help_text="The words do not tell whether the line covers the item.")
    cmc = serializers.FloatField()
    unit = serializers.CharField(allow_blank=True)
    least_U = serializers.CharField(help_text="The CMC as a certificate would print it.")
    tur = serializers.FloatField(allow_null=True)
    verdict = serializers.CharField(help_text="capable, low_tur, in_scope (no TUR) or suspended")


class EnquiryAnswerSerializer(serializers.Serializer[Any]):
    scope = serializers.IntegerField(source="version.pk", allow_null=True)
    least_tur = serializers.FloatField()
    offers = OfferSerializer(many=True)
