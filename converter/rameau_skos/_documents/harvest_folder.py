"""What makes a folder a harvest, and which of its responses hold its records."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import msgspec

from rameau_skos._support.errors import InputError
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.files import replacing
from rameau_skos._support.language import Message, message, quoted, tr

FORMAT = "rameau-skos harvest"
FORMAT_VERSION = 1
MANIFEST = "harvest.json"


@dataclass(kw_only=True)
class Fetch:
    """One run of `harvest`, however often it was resumed."""

    folder: str
    endpoint: str
    selection: dict[str, Any]  # what was asked for
    retrieved: str  # the day on which it started
    since: str | None = None  # for changes alone, the day from which they were asked for
    server_date: str | None = None
    records: int = 0
    gaps: list[Message] = field(default_factory=list)  # why it is incomplete
    # Each response that has records, with the numbers of those that came again later, or went.
    responses: dict[str, list[str]] = field(default_factory=dict)


@dataclass(kw_only=True)
class Harvest:
    fetches: list[Fetch] = field(default_factory=list)  # a full one, then any of changes
    unfinished: Fetch | None = None

    @property
    def is_complete(self) -> bool:
        return bool(self.fetches) and not any(fetch.gaps for fetch in self.fetches)

    def readable(self, folder: Path) -> list[Fetch]:
        """Return the finished fetches, or failing those what the first one has so far."""
        if self.fetches or not (fetch := self.unfinished):
            return self.fetches
        kept = folder / fetch.folder
        paths = entries_of(kept, ".xml") if kept.is_dir() else []
        fetch.responses = {path.name: [] for path in paths}
        fetch.gaps = [message("it was interrupted. Run harvest again to resume it")]
        return [fetch]

    def save(self, folder: Path) -> None:
        head = {"format": FORMAT, "format_version": FORMAT_VERSION, "complete": self.is_complete}
        content: dict[str, Any] = head | asdict(self)
        # Format 1 has each gap as an English sentence. Its message is kept apart, to be translated.
        for fetch in filter(None, [*content["fetches"], content["unfinished"]]):
            for gap in fetch["gaps"]:
                content.setdefault("messages", {})[gap.in_language("en")] = msgspec.to_builtins(gap)
            fetch["gaps"] = [gap.in_language("en") for gap in fetch["gaps"]]
        with replacing(folder / MANIFEST) as file:
            file.write(json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n")


def is_harvest(folder: Path) -> bool:
    path = folder / MANIFEST
    return path.is_file() and FORMAT.encode() in path.read_bytes()[:200]


def read_harvest(folder: Path) -> Harvest:
    path = folder / MANIFEST
    try:
        content = json.loads(path.read_bytes())
        if content["format_version"] != FORMAT_VERSION:
            raise InputError(
                tr(
                    "{folder} is a harvest of format version {version}, and this rameau-skos "
                    "reads {supported}. Upgrade it.",
                    folder=folder,
                    version=content["format_version"],
                    supported=FORMAT_VERSION,
                )
            )
        unfinished = content["unfinished"]
        messages = msgspec.convert(content.get("messages", {}), dict[str, Message])
        return Harvest(
            fetches=[_fetch(values, messages) for values in content["fetches"]],
            unfinished=_fetch(unfinished, messages) if unfinished else None,
        )
    except (ValueError, LookupError, TypeError, RecursionError, msgspec.ValidationError) as error:
        raise InputError(tr("{path} is damaged: {error}.", path=path, error=error)) from None


def _fetch(values: dict[str, Any], messages: dict[str, Message]) -> Fetch:
    fetch = Fetch(**values)
    fetch.gaps = [_gap(sentence, messages) for sentence in values.get("gaps", [])]
    date.fromisoformat(fetch.retrieved)
    for name in (fetch.folder, *fetch.responses):
        if Path(name).name != name or name[:1] in ("", "."):
            raise ValueError(message('"{name}" is not a name within the folder', name=name))
    return fetch


def _gap(sentence: str, messages: dict[str, Message]) -> Message:
    """Return the message that gives this sentence. An older harvest has none, and is quoted."""
    stored = messages.get(sentence)
    if stored and _is_plain(stored) and stored.in_language("en") == sentence:
        return stored
    return quoted(sentence)


def _is_plain(stored: Message) -> bool:
    """Tell whether a message uses each value once and unpadded, and so cannot fill the memory."""
    for template in (stored.template, stored.plural or ""):
        if len(set(re.findall(r"\{(\w+)(?::,)?\}", template))) != template.count("{"):
            return False
    return all(_is_plain(value) for _, value in stored.values if isinstance(value, Message))


def retrieval_date(sources: Iterable[object]) -> date | None:
    """Return the day up to which all the harvests among these are current."""
    folders = [source for source in sources if isinstance(source, Path) and is_harvest(source)]
    latest = (fetch for folder in folders for fetch in read_harvest(folder).readable(folder)[-1:])
    return min((date.fromisoformat(fetch.retrieved) for fetch in latest), default=None)
