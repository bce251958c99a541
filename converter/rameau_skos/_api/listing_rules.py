"""`rules`, and the public face of a rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from rameau_skos._api.destinations import Destination, FilePath, check_destinations, writing
from rameau_skos._api.language import heeding_lang
from rameau_skos._api.validating import validation_for
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import Language, current_language, tr
from rameau_skos._validation.export import exported
from rameau_skos._validation.findings import Safety
from rameau_skos._validation.reports import rulebook
from rameau_skos._validation.rules import Severity, named
from rameau_skos._validation.traits import Trait
from rameau_skos._validation.validator import Validation


@dataclass(frozen=True, kw_only=True)
class Rule:
    id: str
    group: str
    severity: Severity
    title: str = ""
    description: str  # when it fires
    message: str  # its advice
    source: str  # where it is laid down
    is_on: bool  # or else it runs only when it is selected
    fix: Safety | None = None  # the best that one of its findings can have


@heeding_lang
def rules(
    name: str | None = None,
    *,
    export: Destination | None = None,
    output: Destination | None = None,
    markdown: bool = False,
    select: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    severity: Mapping[str, Severity] | None = None,
    shapes: FilePath | Sequence[FilePath] = (),
    lang: Language | None = None,
) -> list[Rule]:
    """Return the rules: all of them, those of a group, or one.

    `export` is given all the shapes as one Turtle document. `output` is given the list, or the
    explanation of one rule, or with `markdown` the rule reference of the manual. The other options
    are as for `validate`, and the rules are as those leave them.
    """
    validation = validation_for(select=select, ignore=ignore, severity=severity, shapes=shapes)
    return list_rules(validation, None, name, export, output, markdown)


def list_rules(
    validation: Validation,
    of_link: Validation | None,
    name: str | None,
    export: Destination | None,
    output: Destination | None,
    markdown: bool,
) -> list[Rule]:
    """Do the work of `rules`. In the settings, the rules on subjects have choices of their own."""
    check_destinations(validation.known.paths, export, output, rdf_too=True)
    known = validation.rules()
    if of_link and (of_link.select or of_link.ignore or of_link.severity):
        subjects = replace(of_link, known=validation.known).rules(Trait.FOR_SUBJECTS)
        by_id = {rule.id: rule for rule in subjects}
        known = [by_id.get(rule.id, rule) for rule in known]
    lang = current_language()
    if export is not None and (name or markdown):
        raise UsageError(tr("--export writes all the shapes: give it no RULE and no --markdown."))
    chosen = named(known, [name]) if name else known
    if export is not None:
        _write([exported(known).rstrip()], export)
    if output is not None and markdown:
        _write(list(rulebook.manual_page(chosen)), output)
    elif output is not None and len(chosen) == 1:
        _write(list(rulebook.explanation(chosen[0])), output)
    elif output is not None:
        _write(list(rulebook.listing(chosen))[:-1], output)
    return [
        Rule(
            id=rule.id,
            group=rule.group,
            severity=rule.severity,
            title=rule.title(lang),
            description=rule.description(lang),
            message=rule.message(lang),
            source=rule.source(lang),
            is_on=rule.is_on,
            fix=rulebook.best_fix(rule),
        )
        for rule in chosen
    ]


def _write(lines: list[str], destination: Destination) -> None:
    with writing(destination) as file:
        file.write("\n".join([*lines, ""]).encode())
