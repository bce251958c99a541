"""From a rule's fault to the heading, the subfield and the candidates that it is about."""

import re

from rameau_skos._linking.links import CANDIDATES_SHOWN, Linked
from rameau_skos._linking.subject_checks import Fault
from rameau_skos._validation.finding_file import SubjectFault
from rameau_skos._validation.findings import Candidate

_CODE = re.compile(r"\$(.)")


def subject_fault(fault: Fault, linked: Linked) -> SubjectFault:
    subject = linked.subject
    found = SubjectFault(*fault[:5], heading=subject.label)
    if fault.marks == "code" and (named := _CODE.search(fault.message)):
        return found._replace(code=named[1])
    if fault.link is None:
        return found
    link = (*linked.links, *linked.covered)[fault.link]
    element = subject.elements[link.start]
    position = element.positions[0] if element.positions else element.number_position
    words = element.text
    if fault.marks == "number":
        # A hierarchy has one number for all its elements.
        holders = subject.elements if subject.is_hierarchy else [element]
        position = next(each.number_position for each in holders if each.number)
        words = link.number or ""
    if position is not None and subject.typed_positions:
        position = subject.typed_positions[position]
    candidates = tuple(
        Candidate(concept.uri, concept.label, concept.identifier or None, score)
        for concept, score, _ in link.candidates[:CANDIDATES_SHOWN]
    )
    return found._replace(
        heading=link.text or subject.label,
        position=position,
        words=words,
        candidates=candidates,
        can_be_corrected=bool(link.concept),
    )
