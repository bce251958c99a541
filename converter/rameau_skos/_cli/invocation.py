"""What every command does around its own work: merge its options, show progress, and sum up.

What only a running command needs is imported late, so that the help comes at once.
"""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeVar

import click

import rameau_skos
from rameau_skos._api.summary_lines import damage_lines, notice_lines, reading_lines
from rameau_skos._cli.language import TranslatedCommand
from rameau_skos._cli.options import LANG, OPTIONS
from rameau_skos._cli.parameters import Argument, Setting, TableRow
from rameau_skos._cli.path_arguments import InputPath, expanded
from rameau_skos._cli.settings import Settings
from rameau_skos._support import amounts
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import figure, tr

if TYPE_CHECKING:
    from rameau_skos._support.run import Progress

_Result = TypeVar("_Result")
Names = Sequence[str]  # of inputs, as they are typed

_TERMINAL_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Status(IntEnum):
    FINE = 0
    FAULTY_DATA = 1
    USAGE = 2
    UNREADABLE = 3
    REMOTE = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


class Ending(NamedTuple):
    """What a command returns."""

    summary: object = None  # what --summary writes
    is_faulty: bool = False  # whether the data is at fault, which gives status 1


class Invocation:
    """One use of a command: its settings, and its standard streams."""

    def __init__(self, settings: Settings, summary_file: Path | None, quiet: bool) -> None:
        self.settings = settings
        self._quiet = quiet
        self._summary_file = summary_file
        self._shows_progress = not quiet and _is_terminal(sys.stderr)

    def api(self, function: Callable[..., _Result], /, *arguments: Any, **options: Any) -> _Result:
        """Call a function of the API, and show its progress."""
        with self.progress_line() as progress:
            return function(*arguments, progress=progress, **options)

    @contextmanager
    def progress_line(self) -> Iterator["Progress | None"]:
        """Show a running count on a terminal, and give the function that updates it."""
        if not self._shows_progress:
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

    def stdout(self) -> IO[bytes]:
        """Return standard output, for the result."""
        if not sys.stdout:
            raise InputError(tr("Standard output is closed, so there is nowhere to write."))
        if _is_terminal(sys.stdout):
            self._shows_progress = False  # It would tangle with the result.
        return sys.stdout.buffer

    def warn(self, *lines: object) -> None:
        """Say what was lost or left unchecked, even with --quiet."""
        say(*lines)

    def tell(self, *lines: object) -> None:
        """Say what was done, unless --quiet is given."""
        if not self._quiet:
            say(*lines)

    def conclude(self, result: object, *remarks: object) -> None:
        """Say a result and some remarks on it, but keep its last line, the verdict, for the end."""
        *lines, verdict = str(result).split("\n")
        self.tell(*lines, *remarks, verdict)

    def tell_problems(self, summary: "rameau_skos.Summary") -> None:
        """Say what was left out in reading, and what was mended or passed over."""
        self.warn(*damage_lines(summary))
        self.tell_notices(summary)

    def tell_notices(self, summary: "rameau_skos.Summary") -> None:
        has_option = "summary" in click.get_current_context().params
        self.tell(*notice_lines(summary, points_to_summary=has_option))

    def remark_on(self, summary: "rameau_skos.Summary", notes: Iterable[str] = ()) -> None:
        """Say what was left out, passed over or mended in reading, and nothing if all went well."""
        self.tell_problems(summary)
        self.tell(*(tr("Note: {note}.", note=note) for note in notes))
        if summary.skipped:
            self.tell(*reading_lines(summary))

    def protect(self, *paths: object) -> None:
        """Refuse a summary that would replace one of these. The API sees to its own files."""
        if self._summary_file:
            from rameau_skos._api.destinations import check_destinations

            check_destinations(paths, self._summary_file, rdf_too=True)

    def end(self, ending: Ending) -> Status:
        """Write the summary if it is asked for, and return the status."""
        if self._summary_file:
            from rameau_skos._support.files import replacing

            text = json.dumps(ending.summary, indent=2, ensure_ascii=False)
            with replacing(self._summary_file) as file:
                file.write(text.encode() + b"\n")
        return Status.FAULTY_DATA if ending.is_faulty else Status.FINE


class _Command(TranslatedCommand):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the everyday options first, and then the others under their headings."""
        sections: dict[str, list[tuple[str, str]]] = {tr("Options"): []}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (line := option.get_help_record(ctx)):
                heading = getattr(option, "heading", None) or tr("Options")
                sections.setdefault(str(heading), []).append(line)
        for title, lines in sections.items():
            with formatter.section(title):
                formatter.write_dl(lines)


def command(*, short_help: str) -> Callable[[Callable[..., Ending]], click.Command]:
    """Make a command of a function, with the options that the table has under its name.

    The function is given an `Invocation`, and then the values of those options as keywords.
    """

    def make(work: Callable[..., Ending]) -> click.Command:
        rows = OPTIONS[work.__name__]
        return _Command(
            work.__name__,
            params=[*(row for row in rows if not isinstance(row, Setting)), LANG],
            callback=lambda **parsed: _invoke(work, rows, parsed),
            help=work.__doc__,
            short_help=short_help,
        )

    return make


def _invoke(work: Callable[..., Ending], rows: list[TableRow], parsed: dict[str, Any]) -> None:
    """Run a command. A flag outweighs a variable, which outweighs the settings."""
    from rameau_skos._support.workers import collect_rarely

    collect_rarely()
    context = click.get_current_context()
    # click has put a variable, or else the row's default, in place of a flag that is not there.
    given = {
        row.name: expanded(parsed[row.name], row.type)
        for row in context.command.params
        if row.name in parsed and (isinstance(row, Argument) or parsed[row.name] not in (None, ()))
    }
    config = given.pop("config", None)
    settings = Settings(config, context.obj)
    invocation = Invocation(settings, given.pop("summary", None), given.pop("quiet", False))
    options = settings.values(rows) | given
    invocation.protect(config, *_files_in(options, context.command.params))
    context.exit(invocation.end(work(invocation, **options)))


def _files_in(options: dict[str, Any], parameters: list[click.Parameter]) -> Iterator[object]:
    """Yield all that the options name to be read or written."""
    inputs = {row.name for row in parameters if isinstance(row.type, InputPath)}
    if options.get("sample"):
        yield rameau_skos.SAMPLE
    if options.get("alignments"):
        from rameau_skos._api.input_sources import alignments_in

        yield from alignments_in(options["alignments"])
    for name, value in options.items():
        values = value if isinstance(value, list | tuple) else [value]
        yield from (each for each in values if name in inputs or isinstance(each, Path))


def sources_of(names: Names, sample: bool = False) -> list[Path | IO[bytes]]:
    """Return the sample if it is asked for, and then each path, or standard input for "-"."""
    if not (names or sample) or "" in names:
        raise UsageError(tr("Name a file or a folder, - for standard input, or --sample."))
    if "-" in names and not sys.stdin:
        raise InputError(tr("Standard input is closed."))
    sources: list[Path | IO[bytes]] = [rameau_skos.SAMPLE] if sample else []
    return sources + [sys.stdin.buffer if name == "-" else Path(name) for name in names]


def _is_terminal(stream: IO[str] | None) -> bool:
    return bool(stream and stream.isatty())


def say(*lines: object) -> None:
    """Print lines on standard error."""
    for line in lines:
        # Text from a record must not steer the terminal.
        click.echo(_TERMINAL_CONTROLS.sub(lambda match: ascii(match[0])[1:-1], str(line)), err=True)
