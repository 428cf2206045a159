"""What makes the tests quick must not make them blind."""

import pytest
from django.apps import apps
from django.db import IntegrityError, connection, transaction

from instruments.models import Customer
from labsite.core.audit.chain import find_breaks
from labsite.core.models import User
from labsite.example.caliper import caliper
from tests.builders import CaliperBench
from tests.pace import LONGEST_FILES
from tests.remembering import remembered
from tests.second_database import Demands, covering

only_on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="This shortcut is taken on SQLite only.")


def asked_by(action):
    with connection.execute_wrapper(demands := Demands("a test")):
        action()
    return demands.asked


def test_the_longest_files_exist(pytestconfig):
    assert [name for name in LONGEST_FILES if not (pytestconfig.rootpath / name).exists()] == []


def test_the_cheapest_tests_that_ask_everything_are_chosen():
    notes = {"dear": (9, ["a"]), "cheap": (1, ["a"]), "alone": (50, ["b", "c"]), "part": (1, ["c"])}
    assert covering(notes) == {"cheap", "alone"}


def test_a_longer_list_is_the_same_statement_and_another_column_is_not(db):
    def asked(**conditions):
        return asked_by(Customer.objects.filter(**conditions).exists)

    assert asked(pk__in=[1]) == asked(pk__in=[2, 3, 4]) != asked(version__in=[1])


@only_on_sqlite
@pytest.mark.parametrize(("name", "oddity"), [("x" * 999, "too long"), ("a\0", "NUL"), ("Ω", "not ASCII")], ids=len)
def test_a_value_that_postgresql_may_take_otherwise_is_a_demand_of_its_own(db, name, oddity):
    plain, odd = Customer(name="Plain"), Customer(name=name)
    inserting = asked_by(odd.save) - asked_by(plain.save)
    plain.name, odd.name = "Plainer", f"{name}2"
    updating = asked_by(odd.save) - asked_by(plain.save)
    assert {each[13:] for each in inserting} == {each[13:] for each in updating} == {oddity}


def test_a_refusal_by_the_database_is_a_demand_of_that_test_alone(engineer):
    def take_the_name():
        with pytest.raises(IntegrityError), transaction.atomic():
            User.objects.create(username=engineer.username)

    assert "refusal in a test" in asked_by(take_the_name)


@only_on_sqlite
def test_a_remembered_step_leaves_the_same_rows_and_is_made_anew_on_other_records(cast):
    made = []

    @remembered
    def add(cast):
        made.append(caliper(cast, "C-1"))
        return made[-1]

    def after_adding():
        with transaction.atomic():
            item = add(cast)
            rows = {model: list(model._base_manager.values()) for model in apps.get_models()}
            assert not [each for each in find_breaks() if "altered" in each]
            transaction.set_rollback(True)
        return item, rows

    first, second = after_adding(), after_adding()
    assert (first == second, first[0] is second[0], len(made)) == (True, False, 1)
    Customer.objects.create(name="Example Other Works")
    after_adding()
    assert len(made) == 2


def test_what_patched_code_makes_is_not_taken_from_other_tests(cast):
    with transaction.atomic():
        CaliperBench(cast)
        transaction.set_rollback(True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("labsite.example.caliper.BLOCKS", {"5": (0.02, "0.03")})
        assert CaliperBench(cast).blocks.members.count() == 1
