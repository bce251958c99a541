"""The arguments and the habits that the commands have in common."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeVar

import click

from rameau_skos._cli import summary
from rameau_skos._support.errors import UsageError

if TYPE_CHECKING:
    from rameau_skos._mapping.inputs import Inputs
    from rameau_skos._mapping.options import Options

_Command = TypeVar("_Command", bound=Callable[..., Any])
_T = TypeVar("_T")
_TERMINAL_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")

FILE = click.Path(dir_okay=False, path_type=Path)
REPORT_FORMAT = click.Choice(["text", "json", "csv", "html", "turtle", "sarif", "junit"])
FAIL_ON = click.Choice(["violation", "warning", "info", "never"])


class Status(IntEnum):
    FINE = 0
    FAULTY_DATA = 1
    USAGE = 2
    UNREADABLE = 3
    REMOTE = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def _group(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    def apply(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


detection_options = _group(
    click.option(
        "--from",
        "carrier",
        type=click.Choice(["iso2709", "xml", "text", "marcmaker", "json"]),
        help="The carrier, if its detection fails.",
    ),
    click.option(
        "--dialect",
        type=click.Choice(["intermarc", "unimarc", "marc21"]),
        help="The dialect, if its detection fails.",
    ),
    click.option("--encoding", metavar="NAME", help="utf-8, iso5426, marc8, cp1252..., likewise."),
)
reading_options = _group(
    detection_options,
    click.option("--topics/--no-topics", default=None, help="Convert topical records too."),
    click.option(
        "--uri-template",
        metavar="URI",
        help="Name records by their 001, as in 'https://example.org/place/{id}'.",
    ),
)
input_options = _group(
    click.argument("inputs", metavar="INPUT...", nargs=-1),
    click.option("--sample", is_flag=True, help="Read the embedded sample of real places."),
    reading_options,
)
syntax_option = click.option(
    "--to",
    type=click.Choice(["turtle", "nt", "rdfxml", "jsonld"]),
    help="The RDF syntax.  [default: by -o, else turtle]",
)
rule_options = _group(
    click.option(
        "--fail-on",
        type=FAIL_ON,
        help="The least severity that gives status 1.  [default: violation]",
    ),
    click.option("--select", metavar="RULE", multiple=True, help="Run only this rule or group."),
    click.option("--ignore", metavar="RULE", multiple=True, help="Leave out this rule or group."),
    click.option("--lang", type=click.Choice(["en", "fr"]), help="The report's language."),
)
config_option = click.option("--config", type=FILE, help="Settings.  [default: rameau-skos.toml]")
quiet_option = click.option("--quiet", is_flag=True, help="Show no progress and no summary.")
run_options = _group(
    config_option,
    click.option("--summary", "summary_file", type=FILE, help="Write the summary as JSON."),
    quiet_option,
)
lc_option = click.option(
    "--lc-authorities",
    type=click.Path(path_type=Path),
    multiple=True,
    metavar="FILE",
    help="MARC 21 records in which to look up LC equivalents, for their URIs.",
)
folder_option = click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    required=True,
    metavar="DIR",
    help="The folder to write.",
)
output_option = click.option(
    "-o",
    "--output",
    type=FILE,
    callback=lambda _context, _parameter, path: None if path == Path("-") else path,
    help="Write here, in the format of the extension; .gz compresses.",
)


def sources_of(inputs: Sequence[str], sample: bool) -> list[Path | IO[bytes]]:
    from rameau_skos._documents.opening import require
    from rameau_skos._support.resources import SAMPLE

    sources: list[Path | IO[bytes]] = [SAMPLE] if sample else []
    sources += [sys.stdin.buffer if name == "-" else Path(name) for name in inputs]
    if not sources or "" in inputs:
        raise UsageError("Name a file or a folder, - for standard input, or --sample.")
    # A mistyped name is told now, rather than after the inputs before it have been read.
    for source in sources:
        if isinstance(source, Path):
            require(source)
    return sources


def check_destinations(*arguments: Any, rdf_too: bool = False) -> None:
    from rameau_skos._api import destinations

    destinations.check_destinations(*arguments, rdf_too=rdf_too)


def given(**flags: object) -> dict[str, Any]:
    return {name: value for name, value in flags.items() if value is not None and value != ()}


def taken(flags: dict[str, Any], *names: str) -> dict[str, Any]:
    """Move these out of `flags`, keeping those that were given."""
    return given(**{name: flags.pop(name) for name in names})


def public_options(config: Path | None, flags: dict[str, Any]) -> "Options":
    """The settings and flags for a graph that holds nothing confidential."""
    from rameau_skos._cli.settings import Settings
    from rameau_skos._mapping.options import Options

    values = Settings(config).conversion() | taken(flags, "topics", "uri_template", "dialect")
    values["profile"] = "full"
    return Options(**values)


@contextmanager
def destination(path: Path | None) -> Iterator[IO[bytes]]:
    from rameau_skos._support.files import replacing

    if path:
        with replacing(path) as file:
            yield file
    else:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()


def write_json(path: Path, content: object) -> None:
    import json

    with destination(path) as file:
        file.write(json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n")


def say(text: str) -> None:
    # Text from a record must not steer the terminal.
    click.echo(_TERMINAL_CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text), err=True)


def accounted(inputs: "Inputs", *, quiet: bool) -> "Inputs":
    """For the commands with no summary: say what was passed over or mended, if anything was."""
    if not quiet and (inputs.summary.skipped or inputs.summary.notices):
        say("\n".join(summary.reading_lines(inputs.summary)))
    return inputs


def progress(quiet: bool) -> Any:
    return None


def counted(items: Iterable[_T], doing: str, *, quiet: bool) -> Iterator[_T]:
    return iter(items)
