"""A DCC's XML, parsed with the network, DTDs and entities off, and its texts by language."""

from collections.abc import Sequence
from typing import NoReturn

from lxml import etree

from budgets.engine.document.decoding import decode
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
DCC, SI = (f"{{{address}}}" for address in NAMESPACES.values())
ROOT = f"{DCC}digitalCalibrationCertificate"

Element = etree._Element


def place_of(line: int) -> str:
    return _("Line %(line)s") % {"line": line} if line else ""


def line_of(element: Element) -> int:
    return element.sourceline or 0  # type: ignore[return-value]


def refuse(element: Element, cause: str) -> NoReturn:
    raise InputError(place_of(line_of(element)), cause)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def find(element: Element | None, path: str) -> Element | None:
    return None if element is None else element.find(path, NAMESPACES)


def find_all(element: Element | None, path: str) -> list[Element]:
    return [] if element is None else element.findall(path, NAMESPACES)


def text_at(element: Element | None, path: str) -> str:
    found = find(element, path)
    return "" if found is None else _plain(found)


def _plain(element: Element) -> str:
    return " ".join("".join([element.text or "", *(child.tail or "" for child in element)]).split())


def text_in(element: Element | None, languages: Sequence[str]) -> str:
    """In the first of the languages that it has; else the untagged text, else the first."""
    contents = [(content.get("lang", ""), _plain(content)) for content in find_all(element, "dcc:content")]
    for language in (*languages, ""):
        if chosen := [text for tagged, text in contents if tagged == language and text]:
            return " ".join(chosen)
    return contents[0][1] if contents else ""


def looks_like_xml(content: bytes) -> bool:
    return content[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def parse_dcc(content: bytes) -> Element:
    encoding = None
    # An editor that saves as UTF-16, or with a byte-order mark, leaves the declared encoding as it was.
    if content.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")) or b"\0" in content[:8]:
        content, encoding = decode(content).encode(), "utf-8"
    no_dtd = InputError("", _("The file has a document type declaration (DOCTYPE). A DCC needs none: remove it."))
    parser = etree.XMLParser(
        encoding=encoding,
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        if b"<!DOCTYPE" in content:
            raise no_dtd from None
        cause = _("The file is not well-formed XML: %(cause)s") % {"cause": excerpt(error.msg, 200)}
        raise InputError(place_of(error.lineno or 0), cause) from None
    if root.getroottree().docinfo.doctype:  # type: ignore[union-attr]
        raise no_dtd
    if root.tag != ROOT:
        cause = _("This XML is not a digital calibration certificate: its root is “%(root)s”.")
        refuse(root, cause % {"root": excerpt(root.tag, 100)})
    return root
