"""Interprets a record under the key that will give it a URI: its own, or that of a draft."""

import hashlib

from msgspec.structs import replace

from rameau_skos._mapping.options import Options
from rameau_skos._marc.dialects.authorities import (
    interpret,
)
from rameau_skos._marc.records import (
    Record,
    UnnumberedError,
)
from rameau_skos._model.authority import Authority, Deletion, Skipped
from rameau_skos._model.identifiers import (
    DRAFT,
    Key,
    has_official_iri,
    make_key,
    split_key,
    unnumbered_key,
)
from rameau_skos._model.provenance import SourceChoice


def interpret_with_key(record: Record, options: Options) -> Authority | Deletion | Skipped:
    try:
        authority = interpret(record, options.dialect, None, _sources(options))
    except UnnumberedError:
        if not options.drafts:
            raise
        digest = hashlib.sha256(ascii((record.origin.file, record.fields)).encode()).hexdigest()
        key = unnumbered_key(f"{record.origin.position}-{digest[:8]}")
        return interpret(record, options.dialect, key, _sources(options))
    if isinstance(authority, Authority) and options.drafts and not options.can_name(authority.key):
        return _as_draft(authority, record, options)
    return authority


def interpret_again(record: Record, before: Authority, options: Options) -> Authority | None:
    """Read a record that has been edited, as the same dialect and under the same key."""
    key = before.key if split_key(before.key)[0] == DRAFT else None
    read = interpret(record, before.dialect, key, _sources(options))
    return read if isinstance(read, Authority) else None


def _sources(options: Options) -> SourceChoice:
    return SourceChoice(options.known_sources, options.source, bool(options.uri_template))


def _as_draft(local: Authority, record: Record, options: Options) -> Authority | Deletion | Skipped:
    draft = interpret(record, options.dialect, _of_draft(local.key), _sources(options))
    if not isinstance(draft, Authority):
        return draft
    # Its links name the other drafts by their local numbers.
    links = [replace(link, target=link.target and _of_draft(link.target)) for link in draft.links]
    return replace(draft, links=tuple(links), replaced_by=tuple(map(_of_draft, draft.replaced_by)))


def _of_draft(key: Key) -> Key:
    return key if has_official_iri(key) else make_key(DRAFT, split_key(key)[1])
