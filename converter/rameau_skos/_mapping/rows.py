"""An authority as the index stores it: whole, and in the rows that link it with the others."""

from typing import Any

from msgspec import msgpack

from rameau_skos._documents.origins import Origin
from rameau_skos._marc.records import Record
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key
from rameau_skos._model.value import Value

# Several times as fast as pickle.
_pack = msgpack.Encoder().encode
unpack = msgpack.Decoder(Authority).decode
unpack_record = msgpack.Decoder(Record).decode


class RecordRows(Value, frozen=True):
    """One record's rows in each table of schema.sql, less their serial number."""

    record: tuple[Any, ...]
    body: bytes
    typed: bytes | None
    link: list[tuple[object, ...]]
    candidate: list[tuple[int, Key]]
    variant: list[tuple[str]]
    koha: list[tuple[int | None, str]]
    merger: list[tuple[Key, Key]]

    @property
    def key(self) -> Key:
        return Key(self.record[0])

    @property
    def origin(self) -> Origin:
        return Origin(*self.record[-4:])

    @property
    def counted_as(self) -> str:
        """The name under which `RecordIndex.counts` counts it."""
        converted, status = self.record[3:5]
        return str(status) if converted else "unconverted"


def rows_of(
    authority: Authority, origin: Origin, typed: Record | None, *, converted: bool
) -> RecordRows:
    """Make the rows of an authority. `typed` is its record, if findings are to show fields."""
    heading, is_rameau = authority.headings[0], authority.is_rameau
    has_entry = authority.is_place
    for part in heading.parts[1:]:
        has_entry = has_entry and part.kind == "qualifier"
    status = "reference" if authority.is_reference else "live"
    record = (
        authority.key,
        authority.source,
        heading.kind,
        int(converted),
        "deleted" if authority.is_deleted else status,
        authority.changed.toordinal(),
        heading.label,
        heading.language,
        heading.entry if has_entry else None,
        len(authority.links),
    )
    links: list[tuple[object, ...]] = []
    koha: list[tuple[int | None, str]] = []
    if authority.koha_number:
        koha.append((None, authority.koha_number))
    for rank, link in enumerate(authority.links):
        relation, target, named = link.relation, link.target, link.heading
        # Persons, bodies and titles are not in the index, so a namesake would be another thing.
        is_settled = (target and not link.koha_number) or relation.endswith("Match")
        by_heading = None if is_settled else rank
        if link.koha_number:
            koha.append((rank, link.koha_number))
        to_kind = None if is_rameau else named.kind
        links.append(
            (by_heading, to_kind, relation, target, named.label, named.language, named.kind)
        )
    candidates = [(0, key) for key in authority.maybe_same_as]
    for rank, parallel in enumerate(authority.parallels, 1):
        if parallel.target and parallel.is_tentative:
            candidates.append((rank, parallel.target))
    # RAMEAU's links name a heading. Elsewhere they can lag behind a change of name.
    variants = [] if is_rameau else [(variant.label,) for variant in authority.variants]
    mergers = [(former, authority.key) for former in authority.replaces]
    for later in authority.replaced_by:
        mergers.append((authority.key, later))
    body = _pack(authority)
    return RecordRows(
        record + origin, body, _packed(typed), links, candidates, variants, koha, mergers
    )


def _packed(record: Record | None) -> bytes | None:
    try:
        return _pack(record) if record else None
    except UnicodeEncodeError:  # half a character, in a field that nothing reads
        return None
