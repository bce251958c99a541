"""What the code needs to know of a rule, so that it never names one.

A file of `shapes/` ends with a part that is not exported, which can state:

- `rule:ID tool:trait "caused-by-draft"`, with a value of `Trait`;
- `group:NAME tool:trait ...`, which gives the trait to all the rules of the file;
- `group:NAME sh:order 4`, the group's rank in the lists of rules;
- `rule:ID tool:choices [ tool:variable "x" ; tool:among ( "a" "b" ) ]`, so that those lists show
  `{?x}` in the rule's message as "a or b".
"""

from enum import StrEnum

from rameau_skos._rdf.terms import PROJECT

TOOL = PROJECT + "tool#"


class Trait(StrEnum):
    # It needs no fact of the audit profile.
    FOR_ANY_SKOS = "for-any-skos"
    # `link` runs it, on the subjects of a catalogue.
    FOR_SUBJECTS = "for-subjects"
    # Where no record tells the format, {broader} in its message is skos:broader and not a tag.
    NAMES_SKOS_TERMS = "names-skos-terms"
    # Its violations stop a release even if no check was asked for.
    STOPS_RELEASE = "stops-release"

    # A rule that is off is turned on by `validate --authorities`,
    ON_FOR_DRAFTS = "on-for-drafts"
    # by `fix --authorities`,
    ON_TO_FIX_DRAFTS = "on-to-fix-drafts"
    # by `fix` on SKOS,
    ON_TO_FIX_SKOS = "on-to-fix-skos"
    # or by `link --list-unchecked`.
    ON_TO_LIST_UNCHECKED = "on-to-list-unchecked"

    # A draft can cause its finding in another record, which is then the one to edit.
    CAUSED_BY_DRAFT = "caused-by-draft"
    # It reads one record's facts, but other records have a say in those facts.
    DEPENDS_ON_OTHER_RECORDS = "depends-on-other-records"
    # Its remedy adds a link, which can be suggested even for a concept that has no record here.
    ASKS_FOR_LINK_BACK = "asks-for-link-back"
    # Its remedy copies a heading into a link, as `fix` also does when it has changed a heading.
    COPIES_HEADING = "copies-heading"
    # It finds two records with one heading, which no fix may bring about.
    FINDS_SHARED_HEADING = "finds-shared-heading"
    # The check page opens with its finding: that the place exists, or that another bears on it.
    FINDS_DUPLICATE = "finds-duplicate"
    TOLD_FIRST = "told-first"
    # Its remedy does nothing without `--default-language`.
    NEEDS_DEFAULT_LANGUAGE = "needs-default-language"

    # The baselines of 0.1.0 hold its finding once for a pair of records, under the other one,
    WAS_ONCE_FOR_A_PAIR = "was-once-for-a-pair"
    # or once for all the links to a target, under that target.
    WAS_ONCE_FOR_A_TARGET = "was-once-for-a-target"
