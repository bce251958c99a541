"""`load` and `convert`, which give a vocabulary."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Unpack

from rameau_skos._api.destinations import Destination, FilePath, check_destinations
from rameau_skos._api.input_sources import (
    Cache,
    Conversion,
    Sources,
    open_vocabulary,
    require_concepts,
    run_for,
    warn_of_damage,
)
from rameau_skos._api.vocabulary import DumpFormat, Vocabulary, dump_format_for
from rameau_skos._mapping.options import Profile, TopConcepts, Wording
from rameau_skos._rdf.terms import PROJECT
from rameau_skos._support.run import Progress
from rameau_skos._support.setting_rows import SettingRows


def load(
    sources: Sources,
    *,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Vocabulary:
    """Open a release, RDF or records, to look concepts up and to query them.

    Its index is kept in the cache, so the same files open at once the next time. `conversion` is
    as for `convert`. Raises `InputError` if the input cannot be read.
    """
    stored = open_vocabulary(sources, conversion, "load", run_for(jobs, progress, cache))
    with ExitStack() as on_error:
        on_error.callback(stored.close)
        warn_of_damage(stored.summary)
        on_error.pop_all()
    return Vocabulary(stored)


def convert(
    sources: Sources,
    *,
    output: Destination | None = None,
    to: DumpFormat | None = None,
    profile: Profile = "full",
    topics: bool = False,
    stubs: bool = True,
    uri_template: str | None = None,
    base_uri: str = PROJECT,
    scheme_uri: str | None = None,
    title: Wording | None = None,
    description: Wording | None = None,
    license: str | None = None,
    top_concepts: TopConcepts = "with-narrower",
    lc_authorities: "Sources | None" = None,
    alignments: FilePath | Sequence[FilePath] | None = None,
    carrier: str | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
    source: str | None = None,
    own_sources: SettingRows | None = None,
    fields: SettingRows | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Vocabulary:
    """Read authority records or anyone's SKOS, and write them to `output` if there is one.

    Damaged records are left out, listed in the summary and announced by a `DamageWarning`.
    Raises `InputError` if there is nothing to convert, and `UsageError` for a wrong option.
    """
    conversion = Conversion(
        topics=topics,
        stubs=stubs,
        uri_template=uri_template,
        base_uri=base_uri,
        scheme_uri=scheme_uri,
        title=title,
        description=description,
        license=license,
        top_concepts=top_concepts,
        lc_authorities=lc_authorities,
        alignments=alignments,
        carrier=carrier,
        dialect=dialect,
        encoding=encoding,
        source=source,
        own_sources=own_sources,
        fields=fields,
    )
    dump_format_for(output, to)
    stored = open_vocabulary(
        sources,
        conversion,
        "convert",
        run_for(jobs, progress),
        profile=profile,
        keeps_fields=output is None,
    )
    with ExitStack() as on_error:
        vocabulary = on_error.enter_context(Vocabulary(stored))
        check_destinations(stored.paths, output)
        check_destinations(lc_authorities, output)
        require_concepts(stored.graph.summary, "convert", stored.graph.rdf_names)
        if stored.graph.rdf_names:
            check_destinations(stored.paths, output, rdf_too=True)
        warn_of_damage(stored.summary)
        if output is not None:
            vocabulary.write(output, to)
        on_error.pop_all()
    return vocabulary
