import pytest

from labsite.example import building


@pytest.fixture
def certify(cast):
    """certify(item, months_ago, found, left) enters an outside certificate with one point, at 10 bar."""

    def enter(item, months_ago, found="0", left=None, days_ago=0, nominal="10", **section):
        rows = {"found": found, "left": left}
        points = [{"nominal": nominal, "stage": stage, "value": value} for stage, value in rows.items() if value]
        usual = {"unit": "bar", "result_unit": "mbar", "k": "2", "uncertainty_formula": "2 mbar", "points": points}
        day = building.ago(cast, months=months_ago, days=days_ago)
        calibration = building.outside_certificate(cast, item, day, [usual | section])
        item.refresh_from_db()
        return calibration

    return enter


@pytest.fixture
def gauge(cast):
    return building.instrument(cast, "P-1", "Gauge", level="working", model="PG", permissible_error="20 mbar")


@pytest.fixture
def due_in(cast):
    """due_in(days) is an instrument of the lab whose calibration runs out then."""

    def make(days, asset=None, description="Gauge", **fields):
        item = building.instrument(cast, asset or f"D{days}", description, **fields)
        sheet = [{"unit": "bar", "k": "2", "points": [{"nominal": "1", "value": "0", "uncertainty": "0.1"}]}]
        due_on = building.ago(cast, days=-days)
        building.outside_certificate(cast, item, building.ago(cast, days=200), sheet, due_on=due_on)
        item.refresh_from_db()
        return item

    return make
