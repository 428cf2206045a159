"""Short ways to make example records, each through its services."""

from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta

from budgets.engine.document.reading import read_document
from budgets.models import Revision
from budgets.revisions.services import approve_revision, create_budget, submit_revision
from instruments.calibrations.services import complete_calibration, save_calibration
from instruments.calibrations.sheets import Sheet
from instruments.methods.services import approve_method, save_method
from instruments.models import Calibration, Customer, Instrument, MethodEdition, Procedure
from instruments.procedures.services import approve_procedure, save_procedure
from instruments.register.services import save_customer, save_instrument
from labsite.core.documents import pdf
from labsite.example.cast import Cast


def ago(cast: Cast, **span: Any) -> date:
    return cast.today - relativedelta(**span)


def approved_budget(cast: Cast, budget: str | dict[str, Any]) -> Revision:
    document = read_document(budget) if isinstance(budget, str) else budget
    revision = submit_revision(cast.engineer, create_budget(cast.engineer, document))
    return approve_revision(cast.manager, revision)


def approved_procedure(cast: Cast, budget: str | dict[str, Any], **fields: Any) -> Procedure:
    procedure = Procedure(revision=approved_budget(cast, budget), **fields)
    return approve_procedure(cast.manager, save_procedure(cast.engineer, procedure))


def approved_method(cast: Cast, text: str) -> Procedure:
    method = save_method(cast.engineer, MethodEdition(text=text))
    procedure = approve_method(cast.manager, method, "Example data: compared with no guide.").procedure
    assert procedure
    return procedure


def customer(cast: Cast, name: str) -> Customer:
    known = Customer.objects.filter(name=name).first()
    return known or save_customer(cast.engineer, Customer(name=name, address="2 Example Road\nExample Town"))


def instrument(cast: Cast, asset: str, description: str, **fields: Any) -> Instrument:
    usual = {"manufacturer": "Example Instruments", "serial": f"SN{asset.replace('-', '')}", "interval_months": 12}
    return save_instrument(cast.engineer, Instrument(asset=asset, description=description, **usual | fields))


def _providers_file(draft: Calibration, sheet: Sheet) -> tuple[str, bytes]:
    """A stand-in for the provider's own PDF."""

    def story() -> list[Any]:
        parts: list[Any] = [
            pdf.text(f"Example certificate {draft.certificate_number}", pdf.TITLE),
            pdf.text(f"{draft.instrument}, {draft.performed_on}"),
        ]
        for table in sheet:
            unit = table["result_unit"]
            head = [f"Point, {table['unit']}", f"{table['states'].capitalize()}, {unit}", f"U, {unit}"]
            parts.append(
                pdf.table(head, [[row["nominal"], row["value"], row["uncertainty"]] for row in table["points"]])
            )
        return parts

    return f"{draft.certificate_number}.pdf", pdf.render(
        story, title=draft.certificate_number, lab=draft.provider, mark="EXAMPLE"
    )


def outside_certificate(
    cast: Cast, item: Instrument, day: date, sheet: Sheet, with_file: bool = False, **fields: Any
) -> Calibration:
    usual = {
        "provider": "Example National Metrology Institute",
        "route": Calibration.Route.NATIONAL_INSTITUTE,
        "certificate_number": f"NMI-{day.year}-{item.asset}",
        "method": "Comparison with the national standard",
    }
    draft = Calibration(instrument=item, kind=Calibration.Kind.OUTSIDE, performed_on=day, **usual | fields)
    file = _providers_file(draft, sheet) if with_file else None
    return complete_calibration(cast.engineer, save_calibration(cast.engineer, draft, sheet, file=file))


def draft_calibration(cast: Cast, item: Instrument, day: date, sheet: Sheet, **fields: Any) -> Calibration:
    usual: dict[str, Any] = {"temperature": "20.3", "humidity": "45", "soak": "4"}
    if item.customer:
        usual |= {"received_on": day - relativedelta(days=2), "item_condition": "Clean and undamaged"}
    return save_calibration(cast.engineer, Calibration(instrument=item, performed_on=day, **usual | fields), sheet)


def calibrate(cast: Cast, item: Instrument, day: date, sheet: Sheet, **fields: Any) -> Calibration:
    return complete_calibration(cast.engineer, draft_calibration(cast, item, day, sheet, **fields))
