"""Interprets a record under the key that will give it a URI: its own, or that of a draft."""

import hashlib

from msgspec.structs import replace

from rameau_skos._mapping.options import Options
from rameau_skos._marc.dialects.authorities import (
    interpret,
    interpret_as_original,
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
    official_iri,
    split_key,
    unnumbered_key,
)


def interpret_with_key(record: Record, options: Options) -> Authority | Deletion | Skipped:
    try:
        authority = interpret(record, options.dialect)
    except UnnumberedError:
        if not options.drafts:
            raise
        digest = hashlib.sha256(ascii((record.origin.file, record.fields)).encode()).hexdigest()
        key = unnumbered_key(f"{record.origin.position}-{digest[:8]}")
        return interpret(record, options.dialect, key)
    if not isinstance(authority, Authority) or options.uri_template:
        return authority
    authority = _with_uri(authority, record)
    if options.drafts and not has_official_iri(authority.key):
        return _as_draft(authority, record, options)
    return authority


def _as_draft(local: Authority, record: Record, options: Options) -> Authority | Deletion | Skipped:
    draft = interpret(record, options.dialect, make_key(DRAFT, split_key(local.key)[1]))
    if not isinstance(draft, Authority):
        return draft
    # Its links name the other drafts by their local numbers.
    links = [replace(link, target=link.target and _of_draft(link.target)) for link in draft.links]
    return replace(draft, links=tuple(links), replaced_by=tuple(map(_of_draft, draft.replaced_by)))


def _of_draft(key: Key) -> Key:
    return key if has_official_iri(key) else make_key(DRAFT, split_key(key)[1])


def _with_uri(authority: Authority, record: Record) -> Authority:
    """Name a local record by the URI or the agency's number that it gives, if any."""
    if has_official_iri(authority.key):
        return authority
    if authority.own_uri:
        return _by_own_uri(authority, authority.own_uri)
    return interpret_as_original(record) or authority


def _by_own_uri(authority: Authority, key: Key) -> Authority:
    """Name a record by its URI. Its links' local numbers name nothing, so they go."""
    links = (
        replace(link, target=None) if link.target and not official_iri(link.target) else link
        for link in authority.links
    )
    return replace(
        authority,
        key=key,
        links=tuple(links),
        replaced_by=tuple(filter(official_iri, authority.replaced_by)),
    )
