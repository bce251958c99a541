"""An authority as the index stores it: whole, and in the rows that link it with the others."""

from typing import Any

from msgspec import msgpack

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.place_kinds import is_place_itself
from rameau_skos._marc.records import Record
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key
from rameau_skos._model.sources import SourceTable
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
    alias: list[tuple[Key]]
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
        converted, status = self.record[5:7]
        return str(status) if converted else "unconverted"


def rows_of(
    authority: Authority,
    origin: Origin,
    typed: Record | None,
    sources: SourceTable,
    *,
    converted: bool,
) -> RecordRows:
    """Make the rows of an authority. `typed` is its record, if findings are to show fields."""
    heading, source = authority.headings[0], sources[authority.source]
    # Where the rules hold a link to its target's heading, it names nothing else, whatever its tag.
    # Elsewhere it can lag behind a change of name.
    is_exact = "links" in source.rules and not authority.is_source_guessed
    has_entry = authority.is_place
    for part in heading.parts[1:]:
        has_entry = has_entry and part.kind == "qualifier"
    status = "reference" if authority.is_reference else "live"
    record = (
        authority.key,
        source.code,
        source.family,
        int(authority.is_source_guessed),
        heading.kind,
        int(converted),
        "deleted" if authority.is_deleted else status,
        authority.changed.toordinal(),
        heading.label,
        heading.language,
        heading.entry if has_entry else None,
        len(authority.links),
        int(is_place_itself(authority)),
    )
    links: list[tuple[object, ...]] = []
    aliases = [(key,) for key in authority.aliases]
    for key in dict.fromkeys(authority.same_as):
        if (other := sources.of_key(key)) and other.family == source.family:
            aliases.append((key,))
    for rank, link in enumerate(authority.links):
        relation, target, named = link.relation, link.target, link.heading
        # Persons, bodies and titles are not in the index, so a namesake would be another thing.
        is_settled = (target and not link.alias) or relation.endswith("Match")
        by_heading = None if is_settled else rank
        to_kind = None if is_exact else named.kind
        links.append(
            (
                by_heading,
                to_kind,
                relation,
                target,
                named.label,
                named.language,
                named.kind,
                link.alias,
            )
        )
    candidates = [(0, key) for key in authority.maybe_same_as]
    for rank, parallel in enumerate(authority.parallels, 1):
        if parallel.target and parallel.is_tentative:
            candidates.append((rank, parallel.target))
    variants = [] if is_exact else [(variant.label,) for variant in authority.variants]
    mergers = [(former, authority.key) for former in authority.replaces]
    for later in authority.replaced_by:
        mergers.append((authority.key, later))
    body = _pack(authority)
    return RecordRows(
        record + origin, body, _packed(typed), links, candidates, variants, aliases, mergers
    )


def _packed(record: Record | None) -> bytes | None:
    try:
        return _pack(record) if record else None
    except UnicodeEncodeError:  # half a character, in a field that nothing reads
        return None
