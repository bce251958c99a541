"""The public function that fetches records."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from rameau_skos._api.destinations import FilePath
from rameau_skos._harvest.client import Client, Manners
from rameau_skos._harvest.harvester import Harvested, fill, plan
from rameau_skos._harvest.selection import Terms, read_identifiers
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._support.run import Progress, Run

Followed = Literal["broader", "narrower", "related"]


def harvest(
    identifiers: FilePath | Iterable[FilePath] = (),
    *,
    output: FilePath,
    source: Literal["bnf", "idref"] | None = None,
    query: str | None = None,
    oai_set: str | None = None,
    topics: bool = False,
    dialect: Literal["intermarc", "unimarc"] | None = None,
    follow: Followed | Iterable[Followed] = (),
    depth: int | None = None,
    endpoint: str | None = None,
    delay: float = Manners.delay,
    timeout: float = Manners.timeout,
    retries: int = Manners.retries,
    page_size: int = Terms.page_size,
    identifiers_per_request: int = Terms.identifiers_per_request,
    identifier_query: str = Terms.identifier_query,
    metadata_prefix: str = Terms.metadata_prefix,
    oai_identifier: str = Terms.oai_identifier,
    window_days: int = Terms.window_days,
    full: bool = False,
    force: bool = False,
    progress: Progress | None = None,
) -> Harvested:
    """Fetch records into the folder `output`, resume that, or bring it up to date.

    An identifier is a string, and a `Path` is a file that lists some. What is not asked for is as
    the folder has it. Retries are logged at the level INFO. Raises `RemoteError` if it fails.
    """
    named = [identifiers] if isinstance(identifiers, str | os.PathLike) else list(identifiers)
    typed = [name for name in named if isinstance(name, str)]
    files = [Path(name) for name in named if not isinstance(name, str)]
    relations = sorted({follow} if isinstance(follow, str) else set(follow))
    for relation in relations:
        check_choice("follow", relation, ("broader", "narrower", "related"))
    check_choice("source", source or "bnf", ("bnf", "idref"))
    check_choice("dialect", dialect or "unimarc", ("intermarc", "unimarc"))
    if depth is not None and depth < 1:
        raise UsageError(tr("depth is at least 1."))
    asked = {
        "source": source,
        "query": query,
        "oai_set": oai_set,
        "dialect": dialect,
        "depth": depth,
        "identifiers": read_identifiers(typed, files) or None,
        "follow": relations or None,
    }
    manners = Manners(delay, timeout, retries)
    terms = Terms(
        page_size,
        identifiers_per_request,
        identifier_query,
        metadata_prefix,
        oai_identifier,
        window_days,
    )
    selection, endpoint = plan(Path(output), asked, endpoint, topics=topics, force=force)
    client = Client(endpoint, manners)
    return fill(
        Path(output), selection, client, terms, Run(progress=progress), full=full, force=force
    )
