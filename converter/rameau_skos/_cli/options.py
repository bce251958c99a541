"""The table of options: what each command takes from its command line and from the settings.

An `Option` is a flag, and also a key of the settings if it names a section. A `Setting` is a key
that has no flag. The help lists the flags in the order of this table: the everyday ones, and then
those that are `under` a heading. A value reaches the command under its flag's name, or its row's
`name`. Where nothing gives one, the API's own default applies.
"""

import os
import sys

from click import Choice, DateTime, FloatRange, IntRange

from rameau_skos._cli.parameters import (
    FILE,
    FOLDER,
    INPUT_FILE,
    INPUT_FILE_OR_FOLDER,
    ROWS,
    SOURCE,
    Argument,
    Option,
    Setting,
    TableRow,
    settings_among,
    under,
)
from rameau_skos._support.language import LANGUAGES, message

# Beyond this, the main process cannot keep the workers busy.
_MOST_JOBS_BY_DEFAULT = 4

_REPORT_FORMATS = Choice(["text", "json", "csv", "html", "turtle", "sarif", "junit"])
_THRESHOLDS = Choice(["violation", "warning", "info", "never"])


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, _MOST_JOBS_BY_DEFAULT)


# How a command runs

# Every command has this. It is read before the others, whose errors need it.
LANG = Option(
    "--lang",
    Choice(LANGUAGES),
    envvar="RAMEAU_SKOS_LANG",
    show_envvar=True,
    expose_value=False,
    help="The language of messages and reports.  [default: en]",
)
_CACHE = Option(
    "--cache/--no-cache", bool, default=True, help="Keep the index and the store for next time."
)
_JOBS = Option(
    "--jobs N",
    IntRange(1, 64),
    envvar="RAMEAU_SKOS_JOBS",
    show_envvar=True,
    default=_cores,
    help="Processes to work in.  [default: the cores, up to 4]",
)
_CONFIG = Option("--config", FILE, help="Settings.  [default: rameau-skos.toml]")
_SUMMARY = Option("--summary", FILE, help="Write the summary as JSON.")
_QUIET = Option("--quiet", bool, help="Show no progress and no summary.")
_RUN = message("How it runs")
_RUNNING = under(_RUN, _CONFIG, _SUMMARY, _QUIET, _JOBS)
_RUNNING_WITH_CACHE = under(_RUN, *_RUNNING, _CACHE)

# What it writes

_OUTPUT = Option(
    "-o --output",
    FILE,
    callback=lambda _context, _option, path: None if str(path) == "-" else path,
    help="Write here, in the format of the extension; .gz compresses.",
)
_OUTPUT_FOLDER = Option("-o --output DIR", FOLDER, required=True, help="The folder to write.")
_SET_DATE = Option(
    "--set-date DATE|now", str, help="Set 005 and the status of each record that changes."
)

# What it reads, and how records become a vocabulary

_INPUT = message("How the input is read")
_DETECTION = under(
    _INPUT,
    Option(
        "--from",
        Choice(["iso2709", "xml", "text", "marcmaker", "json", "aleph"]),
        name="carrier",
        help="The carrier, if its detection fails.",
    ),
    Option(
        "--dialect",
        Choice(["intermarc", "unimarc", "marc21"]),
        help="The dialect, if its detection fails.",
    ),
    Option("--encoding NAME", str, help="utf-8, iso5426, marc8, cp1252..., likewise."),
)
_BASE_URI = Setting("scheme", "base-uri")
_URI_TEMPLATE = Option(
    "--uri-template URI",
    str,
    section="scheme",
    help="Name records by their 001, as in 'https://example.org/place/{id}'.",
)
_SOURCE = Option(
    "--source CODE",
    str,
    section="convert",
    help="The authority file that local records belong to or copy.  [default: a guess]",
)
_TOPICS = Option(
    "--topics/--no-topics",
    bool,
    section="convert",
    help="Take all of RAMEAU, and not only its places.",
)
_STUBS = Option(
    "--stubs/--no-stubs", bool, section="convert", help="Keep links to records outside the input."
)
_ALIGNMENTS = Option(
    "--alignments FILE",
    INPUT_FILE_OR_FOLDER,
    section="convert",
    multiple=True,
    help="Merge these reviewed matches: SSSOM, RDF or a table of two columns.",
)
_LC_AUTHORITIES = Option(
    "--lc-authorities FILE",
    INPUT_FILE_OR_FOLDER,
    multiple=True,
    help="MARC 21 records in which to look up LC equivalents, for their URIs.",
)
# These apply wherever records become a vocabulary, even in a command that has no flag for them.
VOCABULARY_SETTINGS = [
    Setting("scheme", "uri", name="scheme_uri"),
    Setting("scheme", "title", (str, dict)),
    Setting("scheme", "description", (str, dict)),
    Setting("scheme", "license"),
    Setting("scheme", "top-concepts"),
    Setting(ROWS, "source", (list,), name="own_sources"),
    Setting(ROWS, "field", (list,), name="fields"),
    *settings_among([_BASE_URI, _URI_TEMPLATE, _SOURCE, _TOPICS, _STUBS, _ALIGNMENTS]),
]
_READING = under(_INPUT, _TOPICS, _SOURCE, _URI_TEMPLATE, *_DETECTION, *VOCABULARY_SETTINGS)
_MATCHES = under(message("Matches to add"), _ALIGNMENTS, _LC_AUTHORITIES)
_INPUTS: list[TableRow] = [
    Argument("INPUT...", SOURCE, name="inputs", nargs=-1),
    Option("--sample", bool, help="Read the embedded sample of real places."),
    *_READING,
]
_AUTHORITIES_TO_LINK_TO = [
    Option("--authorities INPUT", SOURCE, multiple=True, help="Records, RDF or a release."),
    Option("--sample", bool, help="Take the embedded sample as authorities."),
]

# The rules

_RULES = message("Choice of rules")
_BASELINE = Option(
    "--baseline", INPUT_FILE, section="validate", help="Accept the findings in this file."
)
_SHAPES = Option(
    "--shapes",
    INPUT_FILE,
    section="validate",
    must_exist=True,
    multiple=True,
    help="SHACL shapes of your own, which add to our rules or replace them.",
)


def _choice_of_rules(section: str) -> list[TableRow]:
    """Return the rows that choose and weigh the rules, with their keys in this section."""
    return [
        Option(
            "--select RULE",
            str,
            section=section,
            multiple=True,
            help="Run only this rule or group.",
        ),
        _ignore(section),
        Setting(section, "severity", (dict,)),
    ]


def _ignore(section: str) -> Option:
    return Option(
        "--ignore RULE", str, section=section, multiple=True, help="Leave out this rule or group."
    )


def _fail_on(section: str) -> Option:
    return Option(
        "--fail-on",
        _THRESHOLDS,
        section=section,
        help="The least severity that gives status 1.  [default: violation]",
    )


OPTIONS: dict[str, list[TableRow]] = {
    "harvest": [
        Argument("[IDENTIFIER]...", str, name="typed", nargs=-1),
        _OUTPUT_FOLDER,
        Option("--source", Choice(["bnf", "idref"]), help="[default: bnf]"),
        Option("--query CQL", str, help="A search of the BnF.  [default: all RAMEAU places]"),
        Option("--set SET", str, name="oai_set", help="Sets of IdRef.  [default: c, the places]"),
        Option("--topics", bool, help="Fetch all of RAMEAU, and not only its places."),
        Option("--identifiers", INPUT_FILE, multiple=True, help="Identifiers, one a line."),
        Option("--dialect", Choice(["intermarc", "unimarc"]), help="The BnF has both."),
        Option(
            "--follow",
            Choice(["broader", "narrower", "related"]),
            multiple=True,
            help="Also fetch the targets of these links.",
        ),
        Option(
            "--depth N",
            IntRange(min=1),
            help="How far to follow links: those of --follow, or else all.  "
            "[default: to their end]",
        ),
        *under(
            message("The server"),
            Option("--endpoint URL", str, section="harvest", help="Another SRU or OAI-PMH server."),
            Option(
                "--delay SECONDS", float, section="harvest", help="Between requests.  [default: 1]"
            ),
            Option(
                "--timeout SECONDS",
                float,
                section="harvest",
                help="For a whole answer.  [default: 60]",
            ),
            Option("--retries N", int, section="harvest", help="For each request.  [default: 5]"),
            Option(
                "--page-size N",
                int,
                section="harvest",
                help="Records in an SRU page.  [default: 500]",
            ),
        ),
        Option("--full", bool, help="Start afresh: do not resume, or ask for changes only."),
        Option("--force", bool, help="Replace the folder's records by others, or by fewer."),
        Setting("harvest", "identifiers-per-request", (int,)),
        Setting("harvest", "window-days", (int,)),
        Setting("harvest", "identifier-query"),
        Setting("harvest", "metadata-prefix"),
        Setting("harvest", "oai-identifier"),
        *under(_RUN, _CONFIG, _SUMMARY, _QUIET),
    ],
    "convert": [
        _OUTPUT,
        Option(
            "--to",
            Choice(["turtle", "nt", "rdfxml", "jsonld", "csv", "geojson"]),
            help="An RDF syntax, a table for French Excel, or a map.  "
            "[default: by -o, else turtle]",
        ),
        Option(
            "--profile",
            Choice(["skos", "full", "audit"]),
            section="convert",
            help="How much to write. audit holds confidential notes.  [default: full]",
        ),
        _STUBS,
        *_MATCHES,
        *_INPUTS,
        *_RUNNING,
    ],
    "align": [
        Option(
            "--with FILE",
            INPUT_FILE_OR_FOLDER,
            name="with_",
            multiple=True,
            required=True,
            help="A GeoNames dump as downloaded, or a vocabulary.",
        ),
        _OUTPUT,
        Option("--candidates", FILE, help="Write those of the places left open here."),
        *_INPUTS,
        *_RUNNING,
    ],
    "link": [
        Argument("BIB...", SOURCE, name="inputs", nargs=-1, required=True),
        *_AUTHORITIES_TO_LINK_TO,
        _OUTPUT,
        Option("--report", FILE, help="Write the findings here."),
        Option(
            "--topics/--no-topics",
            bool,
            section="link",
            help="Link every element of a subject, and not only its places.",
        ),
        *under(
            message("Correcting the catalogue"),
            Option("--write-marc", FILE, help="Write the catalogue back, corrected."),
            Option("--changes", FILE, help="Its changes.  [default: FILE.changes.csv]"),
            _SET_DATE,
            Option("--decisions", FILE, help="Apply the choices in this table."),
            Option(
                "--write-decisions",
                FILE,
                help="Write the unlinked headings as a table to fill in. It keeps its choices.",
            ),
        ),
        *under(
            _RULES,
            _fail_on("link"),
            *_choice_of_rules("link"),
            _SHAPES,
            Option(
                "--list-unchecked",
                bool,
                section="link",
                help="Report each element whose number is not among the authorities.",
            ),
            Option("--format", _REPORT_FORMATS, help="[default: by --report]"),
        ),
        *under(
            message("The graph"),
            Option(
                "--to",
                Choice(["turtle", "nt", "rdfxml", "jsonld"]),
                help="The RDF syntax.  [default: by -o, else turtle]",
            ),
            Option(
                "--profile",
                Choice(["full", "audit"]),
                help="audit adds the facts that the rules read.  [default: full]",
            ),
            Option(
                "--uri-template URI",
                str,
                section="link",
                help="Name the records that have no URI, as in 'https://example.org/book/{id}'.",
            ),
            _BASE_URI,
        ),
        *under(
            _INPUT,
            _SOURCE,
            Option(
                "--assume-rameau/--no-assume-rameau",
                bool,
                section="link",
                help="Take a field with no $2 for RAMEAU.  [default: yes]",
            ),
            *_DETECTION,
        ),
        Setting("link", "lang"),
        *_RUNNING_WITH_CACHE,
    ],
    "reconcile": [
        Argument("TABLE", SOURCE, name="table"),
        Option("--column NAME", str, required=True, help="The column with the places."),
        Option("--within NAME", str, multiple=True, help="A column with a larger place."),
        Option("--topics", bool, help="Look for subjects of every kind, and not only places."),
        Option("--sheet NAME", str, help="A workbook's sheet, if several have the column."),
        *_AUTHORITIES_TO_LINK_TO,
        _OUTPUT,
        Option("--encoding NAME", str, help="The table's, if its detection fails."),
        *_RUNNING_WITH_CACHE,
    ],
    "publish": [
        _OUTPUT_FOLDER,
        Option(
            "--previous DIR", INPUT_FILE_OR_FOLDER, help="The last release, whose URIs are kept."
        ),
        Option("--version V", str, help="[default: the date of retrieval, or of the last change]"),
        Option(
            "--retrieved YYYY-MM-DD",
            DateTime(["%Y-%m-%d"]),
            help="When the records were fetched.  [default: a harvest's own date]",
        ),
        Option(
            "--base-url URL", str, section="publish", help="Where the folder will be on the web."
        ),
        Option(
            "--formats LIST",
            str,
            section="publish",
            multiple=True,
            help="The dumps and exports to write: ttl, nt, rdf, jsonld, each also as .gz, jskos, "
            "annif, geojson.  [default: all]",
        ),
        Option("--site", bool, section="publish", help="Also write web pages, in site/."),
        *under(
            message("What stops a release"),
            Option(
                "--max-loss PERCENT",
                float,
                section="publish",
                help="How many of the previous concepts may be missing.  [default: 5]",
            ),
            Option("--force", bool, help="Publish despite that limit, damage or gaps."),
            # [validate]'s own threshold is for cataloguers, who can mend what a publisher cannot.
            Option(
                "--fail-on",
                _THRESHOLDS,
                section="publish",
                help="Stop for any rule at this severity.  [default: violations of the skos group]",
            ),
            _ignore("validate"),
            _BASELINE,
            *settings_among([*_choice_of_rules("validate"), _SHAPES]),
        ),
        *_MATCHES,
        *_INPUTS,
        Setting("validate", "lang"),
        *_RUNNING_WITH_CACHE,
    ],
    "diff": [
        Argument("OLD", SOURCE, name="old"),
        Argument("NEW", SOURCE, name="new"),
        _OUTPUT,
        Option(
            "--format",
            Choice(["text", "json", "sparql"]),
            help="sparql is an update from OLD to NEW.  [default: by -o, else text]",
        ),
        Option("--graph IRI", str, help="The named graph that the update is for."),
        *_READING,
        *_RUNNING_WITH_CACHE,
    ],
    "push": [
        Argument("DIR", INPUT_FILE_OR_FOLDER, name="folder"),
        Option("--endpoint URL", str, required=True, help="The server's graph store."),
        Option("--graph IRI", str, help="The named graph to replace.  [default: the scheme]"),
        Option("--query-endpoint URL", str, help="Its query service, if that cannot be told."),
        Option("--update-endpoint URL", str, help="Its update service, likewise."),
        Option(
            "--timeout SECONDS",
            FloatRange(min=0, min_open=True),
            default=600,
            show_default=True,
            help="How long to wait for each answer.",
        ),
        _QUIET,
    ],
    "validate": [
        _OUTPUT,
        Option(
            "--format", _REPORT_FORMATS, help="The report's format.  [default: by -o, else text]"
        ),
        Option(
            "--all", bool, name="show_all", help="List every finding in a long text or HTML report."
        ),
        Option(
            "--authorities INPUT",
            SOURCE,
            multiple=True,
            help="Check the input as drafts, against these records, RDF or release.",
        ),
        *under(
            _RULES,
            _fail_on("validate"),
            *_choice_of_rules("validate"),
            _BASELINE,
            Option("--write-baseline", FILE, help="Accept today's findings, and save them."),
            _SHAPES,
            Option(
                "--engine",
                Choice(["auto", "pyshacl"]),
                help="pyshacl is the reference, and far slower.  [default: auto]",
            ),
        ),
        *_INPUTS,
        Setting("validate", "lang"),
        *_RUNNING_WITH_CACHE,
    ],
    # It takes no baseline, since that is no reason to leave a record as it is.
    "fix": [
        Option("-o --output", FILE, help="Write here, or - for standard output; .gz compresses."),
        Option("--dry-run", bool, help="Print the changes, and write nothing."),
        Option("--unsafe", bool, help="Also make the fixes that want a look."),
        Option("--changed-only", bool, help="Write only the records to reload."),
        Option("--changes", FILE, help="List each change, as CSV or .xlsx."),
        _SET_DATE,
        Option(
            "--authorities INPUT",
            SOURCE,
            multiple=True,
            help="Fix the input as drafts, against these records, RDF or release.",
        ),
        Option("--default-language TAG", str, help="For the texts of SKOS that have none."),
        *under(
            _RULES,
            _fail_on("validate"),
            *_choice_of_rules("validate"),
            _SHAPES,
        ),
        *_INPUTS,
        Setting("validate", "lang"),
        *_RUNNING_WITH_CACHE,
    ],
    "rules": [
        Argument("[RULE]", str, name="name", required=False),
        Option("--export", FILE, help="Write all the shapes as one Turtle file; - prints."),
        Option("--markdown", bool, help="Print the rule reference of the manual."),
        _SHAPES,
        *settings_among(_choice_of_rules("validate")),
        *(row._replace(name=f"link_{row.key}") for row in settings_among(_choice_of_rules("link"))),
        _CONFIG,
    ],
    "query": [
        Option("-q --query TEXT", str, name="typed", help="The query itself."),
        Option("-f --file", INPUT_FILE, help="A file that holds it."),
        Option("--named NAME", str, help="One of the named queries."),
        Option("--set KEY=VALUE", str, name="pairs", multiple=True, help="Bind a variable."),
        Option("--list", bool, name="listing", help="List the named queries."),
        Option("--show NAME", str, help="Print a named query."),
        _OUTPUT,
        Option(
            "--format",
            Choice(["table", "csv", "excel", "tsv", "json", "xml", "turtle", "geojson"]),
            help="excel is CSV for French Excel.  "
            "[default: by -o, else table, or turtle for a graph]",
        ),
        Option("--allow-service", bool, help="Let SERVICE reach other servers."),
        Option("--implied", bool, help="Also see what the input implies, as --named does."),
        *_INPUTS,
        *under(_RUN, _CONFIG, _QUIET, _JOBS, _CACHE),
    ],
    "serve": [
        *settings_among([*_choice_of_rules("validate"), _SHAPES]),
        Option(
            "--host", str, default="127.0.0.1", show_default=True, help="The address to listen on."
        ),
        Option(
            "--port N",
            IntRange(0, 65535),
            default=8000,
            show_default=True,
            help="0 is any free one.",
        ),
        Option(
            "--query-timeout SECONDS",
            float,
            default=30,
            show_default=True,
            help="A query or a check of records is ended after this long.",
        ),
        *under(
            message("Behind a proxy"),
            Option("--base-url URL", str, help="The address that users see, behind a proxy."),
            Option(
                "--trusted-proxies ADDRESSES",
                str,
                default="127.0.0.1,::1",
                envvar="FORWARDED_ALLOW_IPS",
                show_default=True,
                help="The IP addresses or networks whose forwarded headers count.",
            ),
        ),
        *_INPUTS,
        *under(_RUN, _CONFIG, _QUIET, _JOBS, _CACHE),
    ],
}
