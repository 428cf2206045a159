"""Another lab's certificate as its file gives it, before anyone has said which column means what."""

from dataclasses import dataclass
from datetime import date

MAX_CELLS = 100_000
MAX_TABLES = 200
MAX_COLUMNS = 100


@dataclass(frozen=True, slots=True)
class Cell:
    """Numbers are text, as the file has them. U is in the unit of the value."""

    value: str
    # As written, and in the spelling that budgets use; None where it is not understood.
    written_unit: str = ""
    unit: str | None = ""
    U: str = ""
    k: str = ""
    p: str = ""
    is_text: bool = False
    line: int = 0


@dataclass(frozen=True)
class ProviderColumn:
    name: str
    cells: tuple[Cell, ...]
    ref_type: str = ""
    # A hybrid's other branch: the column before it in another unit, not a further quantity.
    is_alternative: bool = False

    @property
    def has_uncertainty(self) -> bool:
        return any(cell.U for cell in self.cells)

    @property
    def is_text(self) -> bool:
        return all(cell.is_text for cell in self.cells)

    @property
    def units(self) -> list[str]:
        return list(dict.fromkeys(cell.written_unit if cell.unit is None else cell.unit for cell in self.cells))


@dataclass(frozen=True)
class ProviderTable:
    title: str
    columns: tuple[ProviderColumn, ...]
    # What holds for all its rows, such as a frequency.
    parameters: str = ""
    # The same columns before adjustment, where the certificate gives them.
    before: "ProviderTable | None" = None
    # The quantity, where the file names it elsewhere than in the title.
    measurand: str = ""

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)


@dataclass(frozen=True)
class ProvidedItem:
    name: str
    manufacturer: str = ""
    model: str = ""
    identifications: tuple[str, ...] = ()


@dataclass(frozen=True)
class ProviderCertificate:
    tables: tuple[ProviderTable, ...]
    schema_version: str = ""
    number: str = ""
    provider: str = ""
    accreditation: str = ""
    performed_on: date | None = None
    method: str = ""
    items: tuple[ProvidedItem, ...] = ()
    # What the file holds that was not read, or was read in a way that the user should know of.
    notes: tuple[str, ...] = ()
