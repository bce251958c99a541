"""The choices that shape a conversion, checked once."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from rameau_skos._marc.dialects.plain_fields import FieldRow
from rameau_skos._model.identifiers import Key, has_official_iri
from rameau_skos._model.sources import SourceTable, built_in
from rameau_skos._model.spelling import UnwritableError, clean
from rameau_skos._rdf.iris import is_absolute
from rameau_skos._rdf.terms import PROJECT
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

Profile = Literal["skos", "full", "audit"]
TopConcepts = Literal["with-narrower", "parentless"]
Wording = str | Mapping[str, str]  # one text, or a text for each language tag

_PLACEHOLDER = re.compile(r"\{(?:id|number)\}")
LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(-[A-Z][a-z]{3})?(-[A-Z]{2})?")


class Coverage(NamedTuple):
    """How much the mapper says of a record, beyond the `skos` profile."""

    details: bool  # of the `full` profile
    unchecked_details: bool  # those too that no rule of ours reads, such as ordered parts
    audit: bool


@dataclass(frozen=True, kw_only=True)
class Options:
    profile: Profile = "full"
    topics: bool = False
    stubs: bool = True
    uri_template: str | None = None
    base_uri: str = PROJECT
    scheme_uri: str | None = None
    title: Wording | None = None
    description: Wording | None = None
    license: str | None = None
    top_concepts: TopConcepts = "with-narrower"
    dialect: str | None = None
    source: str | None = None  # the code of the file that local records belong to or copy
    known_sources: SourceTable = field(default_factory=built_in)
    fields: tuple[FieldRow, ...] = ()  # the user's own
    keeps_fields: bool = True  # as they were typed, for a finding to show
    drafts: bool = False  # a record with no number, or with a local one and no URI, is read too
    # Authorities that are only linked to need no scheme: sources can mix, and the base names a
    # local record.
    to_link_to: bool = False
    only_drafts: bool = False  # so each was meant to be checked, and none is skipped

    def __post_init__(self) -> None:
        check_choice("profile", self.profile, get_args(Profile))
        check_choice("top-concepts", self.top_concepts, get_args(TopConcepts))
        if self.source is not None:
            check_choice("source", self.source, tuple(self.known_sources.by_code))
        iris = {"base-uri": self.base_uri, "scheme-uri": self.scheme_uri, "license": self.license}
        for name, iri in iris.items():
            if iri is not None and not is_absolute(iri):
                raise UsageError(
                    tr('{name} "{value}" is not an absolute URI.', name=name, value=iri)
                )
        _check_wording("title", self.title)
        _check_wording("description", self.description)
        if not self.base_uri.endswith("/"):
            raise UsageError(
                tr('base-uri "{base_uri}" must end with a slash.', base_uri=self.base_uri)
            )
        if (template := self.uri_template) is not None:
            example = _PLACEHOLDER.sub("1", template)
            if example == template or not is_absolute(example):
                raise UsageError(
                    tr(
                        'uri-template "{template}" must be a URI with {{id}} or {{number}} in it, '
                        "such as https://example.org/place/{{id}}.",
                        template=template,
                    )
                )

    def can_name(self, key: Key) -> bool:
        return bool(self.uri_template) or self.to_link_to or has_official_iri(key)


def _check_wording(name: str, value: Wording | None) -> None:
    if value is None:
        return
    texts = {"fr": value} if isinstance(value, str) else value
    for language, text in texts.items():
        if not LANGUAGE_TAG.fullmatch(language):
            raise UsageError(
                tr(
                    '{name} has "{language}" where a language tag such as fr belongs.',
                    name=name,
                    language=language,
                )
            )
        if not isinstance(text, str) or not text.strip():
            raise UsageError(tr("{name} must be text, and not empty.", name=name))
        try:
            clean(text)
        except UnwritableError as error:
            raise UsageError(tr("{name} holds {error}.", name=name, error=error)) from None
