"""Reads what an SRU or OAI-PMH response holds."""

import datetime
import re
from typing import NamedTuple

from lxml import etree

from rameau_skos._documents.origins import Origin
from rameau_skos._documents.xml_root import xml_root
from rameau_skos._harvest.client import UnsoundError
from rameau_skos._marc.carriers import detect, marcxml, other_content
from rameau_skos._marc.dialects.authorities import interpret
from rameau_skos._marc.records import DamagedError
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key, key_in
from rameau_skos._support.language import Message, message, quoted

SRU, OAI = "searchRetrieveResponse", "OAI-PMH"


class ResponseEntry(NamedTuple):
    """A record, word of its deletion, or an error in its place."""

    identity: str  # its key, or else whatever the server calls it
    number: str  # as a reader of the response will know it
    is_deletion: bool = False
    failure: Message | None = None
    links: tuple[tuple[str, Key], ...] = ()


class Response(NamedTuple):
    entries: list[ResponseEntry]
    total: int | None
    following: str | None  # the next position, or the resumption token
    error_code: str | None = None
    error: str | None = None
    date: str | None = None
    # These two are from Identify.
    earliest_date: str | None = None
    keeps_deletions: bool = False


def read_response(body: bytes, root_name: str, *, with_links: bool = False) -> Response:
    """Read a response, or raise `UnsoundError` if it is not a whole one of this protocol."""
    if xml_root(body[:4096]) != root_name:
        content = detect.content_of(body[:4096])
        if content is other_content.EMPTY:
            raise UnsoundError(
                message("it sent nothing instead of <{root_name}>", root_name=root_name)
            )
        what = (
            message("an HTML page") if content is other_content.HTML else message("something else")
        )
        raise UnsoundError(
            message("it sent {what} instead of <{root_name}>", what=what, root_name=root_name)
        )
    if not re.search(rb"</(?:[\w.-]+:)?%s\s*>" % root_name.encode(), body[-4096:]):
        raise UnsoundError(message("its response was cut off"))
    root = _parse(body)
    if root is None:
        raise UnsoundError(message("its XML cannot be read"))
    return _sru(root, with_links) if root_name == SRU else _oai(root, with_links)


def _parse(data: bytes) -> etree._Element | None:
    # One record's broken XML is for `convert` to report; asking again would not mend it.
    parser = etree.XMLParser(resolve_entities=False, no_network=True, recover=True)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        return None


def _sru(root: etree._Element, with_links: bool) -> Response:
    entries = []
    for element in root.iterfind("{*}records/{*}record"):
        data, name = element.find("{*}recordData"), _text(element, "{*}recordIdentifier")
        if data is not None and not len(data) and (data.text or "").strip():
            data = _parse(f"<_>{re.sub(r'<[?].*?>', '', data.text or '')}</_>".encode())
        entries.append(_entry(data, name, with_links))
    total = _count(_text(root, "{*}numberOfRecords"))
    diagnostic = None if entries else root.find("{*}diagnostics/{*}diagnostic")
    if diagnostic is not None:
        return Response([], total, None, _text(diagnostic, "{*}uri"), _words(diagnostic))
    if total is None:
        raise UnsoundError(message("its response has no numberOfRecords"))
    return Response(entries, total, _text(root, "{*}nextRecordPosition") or None)


def _oai(root: etree._Element, with_links: bool) -> Response:
    date = _day(_text(root, "{*}responseDate"))
    if (error := root.find("{*}error")) is not None:
        code = error.get("code", "")
        return Response([], None, None, code, f"{code}: {_words(error)}".rstrip(": "), date)
    if (about := root.find("{*}Identify")) is not None:
        return Response(
            [],
            None,
            None,
            date=date,
            earliest_date=_day(_text(about, "{*}earliestDatestamp")),
            keeps_deletions=_text(about, "{*}deletedRecord") == "persistent",
        )
    if root.find("{*}ListRecords") is None and root.find("{*}GetRecord") is None:
        raise UnsoundError(message("its response has neither records nor an error"))
    entries = []
    for element in root.iterfind("*/{*}record"):
        name, header = _text(element, "{*}header/{*}identifier"), element.find("{*}header")
        if header is not None and header.get("status") == "deleted":
            entries.append(ResponseEntry(key_in(name) or name, name, is_deletion=True))
        else:
            entries.append(_entry(element.find("{*}metadata"), name, with_links))
    total = root.find("*/{*}resumptionToken")
    return Response(
        entries,
        None if total is None else _count(total.get("completeListSize", "")),
        _text(root, "*/{*}resumptionToken") or None,
        date=date,
    )


def _entry(data: etree._Element | None, name: str, with_links: bool) -> ResponseEntry:
    element = None if data is None else data.find(".//{*}record")
    if element is None or not len(element):
        said = _words(data) if data is not None else ""
        failure = quoted(said) if said else message("the server sent no record")
        return ResponseEntry(key_in(name) or name, name, failure=failure)
    number, links = marcxml.number_of(element), _links(element) if with_links else ()
    return ResponseEntry(key_in(name) or key_in(number) or name or number, number, links=links)


def _links(element: etree._Element) -> tuple[tuple[str, Key], ...]:
    try:
        authority = interpret(marcxml.to_record(element, Origin("")))
    except DamagedError:
        return ()  # it is kept as it is, and whatever reads the folder reports it
    links = authority.links if isinstance(authority, Authority) else ()
    return tuple((link.relation, link.target) for link in links if link.target)


def _text(element: etree._Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _words(element: etree._Element) -> str:
    texts = (" ".join(str(text).split()) for text in element.itertext())
    return "; ".join(filter(None, texts))[:300]


def _day(text: str) -> str | None:
    try:
        return datetime.date.fromisoformat(text[:10]).isoformat()
    except ValueError:
        return None


def _count(text: str) -> int | None:
    return int(text) if re.fullmatch("[0-9]{1,12}", text) else None
