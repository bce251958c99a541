"""The arguments and the habits that the commands have in common."""

import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeVar

import click

import rameau_skos
from rameau_skos._api import summary_lines
from rameau_skos._cli.language import OptionWithVariable
from rameau_skos._support import amounts
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.files import replacing
from rameau_skos._support.language import figure, tr
from rameau_skos._support.progress import Progress

if TYPE_CHECKING:
    from rameau_skos import Summary

_Command = TypeVar("_Command", bound=Callable[..., Any])
_TERMINAL_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")

# Beyond this, the main process cannot keep the workers busy.
_MOST_JOBS_BY_DEFAULT = 4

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


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, _MOST_JOBS_BY_DEFAULT)


jobs_option = click.option(
    "--jobs",
    cls=OptionWithVariable,
    type=click.IntRange(1, 64),
    envvar="RAMEAU_SKOS_JOBS",
    show_envvar=True,
    default=_cores,
    metavar="N",
    help="Processes to work in.  [default: the cores, up to 4]",
)
cache_option = click.option(
    "--cache/--no-cache", default=True, help="Keep the index and the store for next time."
)
detection_options = _group(
    click.option(
        "--from",
        "carrier",
        type=click.Choice(["iso2709", "xml", "text", "marcmaker", "json", "aleph"]),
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
authorities_options = _group(
    click.option(
        "--authorities", metavar="INPUT", multiple=True, help="Records, RDF or a release."
    ),
    click.option("--sample", is_flag=True, help="Take the embedded sample as authorities."),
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
alignments_option = click.option(
    "--alignments",
    type=click.Path(path_type=Path),
    multiple=True,
    metavar="FILE",
    help="Merge these reviewed matches: SSSOM, RDF or a table of two columns.",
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
    sources: list[Path | IO[bytes]] = [rameau_skos.SAMPLE] if sample else []
    sources += [_stdin() if name == "-" else Path(name) for name in inputs]
    if not sources or "" in inputs:
        raise UsageError(tr("Name a file or a folder, - for standard input, or --sample."))
    return sources


def authorities_of(
    names: Sequence[str], sample: bool, *, beside: Sequence[str]
) -> list[Path | IO[bytes]]:
    if not (names or sample):
        raise UsageError(tr("Name the places to link to: --authorities INPUT, or --sample."))
    if "-" in names and "-" in beside:
        raise UsageError(
            tr("Standard input can hold the authorities or the other input, not both.")
        )
    return sources_of(names, sample)


def check_summary_file(path: Path | None, *others: object) -> None:
    """That it is none of the inputs and outputs. The API sees to its own files."""
    from rameau_skos._api.destinations import check_destinations

    check_destinations(others, path, rdf_too=True)


def set_flags(flags: dict[str, Any]) -> dict[str, Any]:
    """Those that are on the command line, and so outweigh the settings."""
    return {name: value for name, value in flags.items() if value is not None and value != ()}


def _stdin() -> IO[bytes]:
    if not sys.stdin:
        raise InputError(tr("Standard input is closed."))
    return sys.stdin.buffer


def or_stdout(output: Path | None) -> Path | IO[bytes]:
    if not (output or sys.stdout):
        raise InputError(tr("Standard output is closed, so there is nowhere to write."))
    return output or sys.stdout.buffer


def _is_terminal(stream: IO[str] | None) -> bool:
    return bool(stream and stream.isatty())


def write_summary(path: Path | None, content: object) -> None:
    if path:
        with replacing(path) as file:
            file.write(json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n")


def say(*lines: object) -> None:
    for line in lines:
        # Text from a record must not steer the terminal.
        click.echo(_TERMINAL_CONTROLS.sub(lambda match: ascii(match[0])[1:-1], str(line)), err=True)


def say_if_remarkable(summary: "Summary", notes: Iterable[str] = (), *, quiet: bool) -> None:
    """For the commands with no summary: what was left out, passed over or mended, if anything."""
    say(*summary_lines.damage_lines(summary))
    if not quiet:
        say(*(tr("Note: {note}.", note=note) for note in notes))
    if not quiet and (summary.skipped or summary.notices):
        say(*summary_lines.reading_lines(summary))


def end_as_faulty_if(is_faulty: object) -> None:
    if is_faulty:
        click.get_current_context().exit(Status.FAULTY_DATA)


@contextmanager
def progress_line(quiet: bool, *, prints_result: bool = False) -> Iterator[Progress | None]:
    """A running count on a terminal, unless it would tangle with a result printed there."""
    if quiet or not _is_terminal(sys.stderr) or (prints_result and _is_terminal(sys.stdout)):
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner

    # The fonts of the Windows console have no Braille dots.
    spinner = Spinner("line" if sys.platform == "win32" else "dots")

    def show(stage: str, done: int, total: int | None) -> None:
        count = amounts.share(done, figure(total)) if total else figure(done)
        spinner.update(text=tr("{stage}: {count}", stage=stage, count=count))

    with Live(spinner, console=Console(stderr=True), transient=True, redirect_stdout=False):
        yield show
