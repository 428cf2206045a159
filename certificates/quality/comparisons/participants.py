"""Reads the participants' results from a pasted table or a file."""

from django.utils.translation import gettext as _

from certificates.quality.comparisons.scoring import participant_of
from labsite.core.files.headers import LAB_NAMES, SUMMARY
from labsite.core.files.refusals import Answers, shown
from labsite.core.files.tables import Column, Problem, Table, TableError, read_table
from labsite.metrology.errors import InputError
from labsite.metrology.stated_k import stated_k, without_k
from labsite.metrology.units import parse_unit

MOST_PARTICIPANTS = 500
COLUMNS = (
    Column("lab", names=LAB_NAMES, required=True),
    Column("value", names="result|x|значение|значення|результат", kind="number", required=True),
    Column("U", names="expanded uncertainty|расширенная неопределенность|розширена невизначеність", kind="number"),
    Column("k", names="coverage factor|коэффициент охвата|коефіцієнт охоплення", kind="number"),
    # Named so that it is never taken for U.
    Column("u", names="standard uncertainty|uncertainty|неопределенность|невизначеність"),
)


def _check_unit(table: Table, key: str, unit: str) -> None:
    noted = without_k(table.note(key))[0].strip(" ,;")
    try:
        if noted in ("", unit) or parse_unit(noted) == parse_unit(unit):
            return
    except InputError:
        pass
    message = _("The column “%(header)s” is not in this point's unit, “%(unit)s”. Convert it first.")
    raise TableError(message % {"header": shown(table.heading(key)), "unit": unit or "1"})


def read_participants(
    content: bytes | str, unit: str, k: str = "2", answers: Answers | None = None
) -> list[dict[str, str]]:
    """`k` holds for the rows that give none, unless the header of U does."""
    table = read_table(content, COLUMNS, answers)
    if len(table.rows) > MOST_PARTICIPANTS:
        raise TableError(_("A point has at most %(limit)d participants.") % {"limit": MOST_PARTICIPANTS})
    if "u" in table and "U" not in table:
        message = _(
            "Is “%(header)s” an expanded uncertainty? Head the column U, and give its k (1 for a standard one)."
        )
        raise TableError(message % {"header": shown(table.heading("u"))})
    labs = table.values("lab")
    for key in ("value", "U"):
        _check_unit(table, key, unit)
    k = stated_k(table.heading("U")) or k
    rows = []
    for lab, (number, cells) in zip(labs, table.read().values.items(), strict=True):
        if SUMMARY.fullmatch(lab):
            cause = _("“%(lab)s” is a summary, not a participant. Remove the row.") % {"lab": lab}
            raise TableError(str(Problem(number, "", cause)))
        row = {"lab": lab, "value": cells["value"], "U": cells["U"], "k": (cells["k"] or k) if cells["U"] else ""}
        try:
            participant_of(row)
        except InputError as error:
            raise TableError(str(Problem(number, error.place, error.cause))) from None
        rows.append(row)
    return rows
