from copy import copy

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from certificates.issuing.numbering import next_number
from certificates.models import Certificate
from instruments.chain.graph import chain_of
from instruments.models import Instrument
from instruments.records.calibrations import Calibration, Result
from labsite.core.audit.chain import find_breaks
from labsite.core.immutability import missing_triggers
from labsite.core.models import LabSettings, User
from labsite.example import building
from labsite.example.cast import Cast
from labsite.synthetic.generating import generate_lab


def generate(instruments):
    generate_lab(instruments, "a long test password", lambda line: None)


def test_copies_are_what_the_services_would_have_made(db, pages, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        generate(27)
    items, lab = Instrument.objects.filter(asset__startswith="G-"), LabSettings.load()
    assert lab.is_example and items.count() == 27
    assert {item.calibrations.filter(status="completed").count() for item in items} == {5}
    assert len({item.due_on for item in items}) > 10
    for record in [*items, *Calibration.objects.filter(is_imported=False), *Certificate.objects.all()]:
        derived = copy(record)
        derived.derive_fields()
        assert [getattr(derived, field.attname) for field in record._meta.concrete_fields] == [
            getattr(record, field.attname) for field in record._meta.concrete_fields
        ]
    for result in Result.objects.filter(calibration__instrument__in=items):
        chain = chain_of(result.calibration)
        assert len(chain.links) in (2, 5)
        assert {each["calibration"] for each in result.components} == {each.pk for each in chain.calibrations}
        assert all(link.calibration.performed_on <= link.day <= link.calibration.due_on for link in chain.links)
    for certificate in Certificate.objects.all():
        said, done = certificate.content, certificate.calibration
        assert (said.number, said.reference, said.item.asset) == (
            certificate.number,
            done.reference,
            done.instrument.asset,
        )
        assert (said.performed_on, said.due_on) == (str(done.performed_on), str(done.due_on))
        assert said.customer.name == done.customer.name == done.instrument.customer.name
    assert not missing_triggers(connection) and not list(find_breaks())

    cast = Cast(*(User.objects.get(username=name) for name in ("engineer", "manager", "auditor")), lab.today())
    latest = Certificate.objects.first()
    for record in (latest, latest.calibration, latest.calibration.instrument):
        assert "G-0000027" in pages(cast.auditor).get(record.get_absolute_url(), {"tab": "chain"}).text
    assert building.instrument(cast, "New", "Caliper").pk > latest.calibration.instrument_id
    following = next_number(lab.certificate_pattern, lab.today())
    assert following.sequence == Certificate.objects.filter(series=following.series).count() + 1


def test_a_lab_with_records_is_left_alone(cast):
    with pytest.raises(ValidationError, match="not empty"):
        generate(10)
    assert not Instrument.objects.exists()


@pytest.mark.parametrize("instruments", [-1, 9, 1_000_001])
def test_a_size_out_of_range_is_refused(db, instruments):
    with pytest.raises(ValidationError, match="from 10 to 1,000,000"):
        generate(instruments)
