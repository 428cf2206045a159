"""Scopes for tests."""

from datetime import date

from budgets.scope import services
from budgets.scope.lookup import scope_on
from budgets.scope.models import ScopeLine
from labsite.core.models import LabSettings

LOW = {"measurand": "DC voltage", "method": "P-12", "range": "200 mV to 2 V", "cmc": "5.0 μV/V + 0.40 µV"}
HIGH = LOW | {"range": "2 V to 20 V", "cmc": "5.0 μV/V + 4.0 µV"}
START = date(2020, 1, 1)


def draft_of(manager, *lines):
    draft = services.start_version(manager)
    services.save_lines(manager, draft, [ScopeLine(**line) for line in lines])
    return draft


def scope_of(manager, *lines, valid_from=START, valid_until=None):
    LabSettings.objects.update(accredited_from=START, accredited_until=None)
    return services.approve_version(manager, draft_of(manager, *lines), valid_from, valid_until)


def microvolts(day, volts, **work):
    work = {"method": "P-12", "measurand": "DC voltage", "unit": "V", "result_unit": "µV"} | work
    found = scope_on(day).match(value=volts, **work)
    return found and round(found.cmc, 9)
