"""Example budgets, one in each state of review."""

from budgets.documents import Document
from budgets.records.revisions import Revision
from budgets.revisions import services
from budgets.starters.catalogue import STARTERS
from labsite.example.cast import Cast


def add_example_budgets(cast: Cast) -> None:
    def submitted(document: Document) -> Revision:
        return services.submit_revision(cast.engineer, services.create_budget(cast.engineer, document))

    gauge_block = STARTERS["gauge-block"].document() | {"title": "Gauge block of 50 mm by comparison"}
    gauge_block["coverage"] = {"method": "second_order"}
    services.approve_revision(cast.manager, submitted(gauge_block), "The second-order term is included.")

    weight = STARTERS["weight-on-comparator"].document()
    second = services.start_revision(cast.engineer, services.approve_revision(cast.manager, submitted(weight)))
    weight = STARTERS["weight-on-comparator"].document()
    weight["inputs"]["dm_D"]["uncertainty"][0]["half_width"] = "8 mg"
    services.save_draft(cast.engineer, second, weight)
    services.submit_revision(cast.engineer, second, "Three more calibrations of the standard show less drift.")

    multimeter = submitted(STARTERS["multimeter"].document() | {"title": "Hand-held multimeter at 100 V"})
    services.return_revision(cast.manager, multimeter, "The last digit dominates, so take k from the rectangle.")

    services.create_budget(cast.engineer, STARTERS["impedance"].document())
