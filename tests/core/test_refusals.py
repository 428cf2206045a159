import pytest
from django.core.exceptions import ValidationError

from labsite.core.errors import Conflict, messages_by_field, renaming_fields


def test_a_services_refusal_reaches_the_field_of_the_form():
    with pytest.raises(ValidationError) as refused, renaming_fields(lambda name: f"{name}_file"):
        raise ValidationError({"logo": "Too large."})
    assert messages_by_field(refused.value) == {"logo_file": ["Too large."]}


def test_a_conflict_stays_a_conflict():
    with pytest.raises(Conflict), renaming_fields(str.upper):
        raise Conflict("a record")
