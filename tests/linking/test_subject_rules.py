import pytest

from catalogues import AUTHORITIES, BOOK, LC_PLACES, bnf_book, book, by, linked, marc21_book
from helpers import check
from rameau_skos._validation.rules import builtin_rules

FRANCE, PARIS = f"{by(1)}$aFrance", f"{by(8)}$aParis (France)"


def rameau(*texts, tag="607"):
    return [book(f"{tag} ## {text}$2rameau") for text in texts]


def intermarc(*texts, kind="a", marks="##"):
    return [bnf_book(f"607 {marks} {text}", kind=kind) for text in texts]


def marc21(*fields):
    return [marc21_book(f"{field}$2ram") for field in fields]


def lc(*texts):
    return [marc21_book(f"650 #0 {text}") for text in texts]


# For each rule: catalogues on which it fires, and near misses.
CASES = {
    "subject-subfield-invalid": (
        rameau("$xHistoire", "$aA$aB", "$aA$2lc", "$aA$gB", "$a$xB")
        + rameau("$aA$aB", "$dA$dB", "$aA$xB", "$dA$3B$3C", "", tag="617")
        + intermarc("$aFrance", f"{FRANCE}$zA$zB", f"{FRANCE}$jA", f"{FRANCE}$nA$nB", f"{by(1)}$xA")
        + intermarc(f"{FRANCE}{by(11)}$zA{by(11)}$zB"),
        rameau(f"{FRANCE}$jA$jB{by(10)}$xHistoire$yA$zB$zC$9local")
        + rameau("$oA$oB$aC$cD$cE$kF$kG$mH$mI$nJ$nK$eL$eM", tag="617")
        + intermarc(f"{FRANCE}$gA$oB$sC$zD$7E$7F{by(11)}$zG$zH$nI"),
    ),
    "subject-subfield-invalid-marc21": (
        marc21("651 #7 $aA$qB", "651 #7 $aA$aB", "651 #7 $xB", "662 ## $dA$dB"),
        marc21("651 #7 $aA$xB$xC$zD$yE$vF$0G", "662 ## $aA$aB$dC", "650 #7 $qA$zB"),
    ),
    "subject-number-unknown": (
        rameau(f"{by(77)}$aFrance", f"{by(77)}$aLutèce", f"{by(98)}$aFrance")
        + rameau(f"$aArt{by(77)}$yFrance", tag="606")
        + rameau(f"$aFrance$dParis{by(77)}", tag="617"),
        rameau(FRANCE, f"{by(77)}$aFrance$xClimat", f"{by(77)}$aQuébec", "$3027226115$aEurope"),
    ),
    "subject-number-unconfirmed": (
        rameau("$3027226115$aEurope"),
        rameau("$3027226115$aFrance", "$3027226115$aAilleurs"),
    ),
    "subject-unchecked": (
        rameau(f"{by(77)}$aAilleurs") + rameau(f"$aArt{by(77)}$yAilleurs", tag="606"),
        rameau(f"{FRANCE}{by(77)}$xClimat") + rameau(f"{by(77)}$aArt$yFrance", tag="606"),
    ),
    "subject-authority-unsuited": (
        rameau(f"$aArt{by(10)}$yHistoire", f"$aArt{by(9)}$yParis (France)$xTour Eiffel", tag="606")
        + marc21("651 #7 $aÀ l'étranger"),
        rameau(f"{by(1)}$aArt{by(13)}$yÀ l'étranger", tag="606") + rameau(f"{by(10)}$aHistoire"),
    ),
    "subject-topic-unsuited": (
        rameau(
            "$aHistoire", f"{by(1)}$aFrance", f"$aA{by(10)}$zHistoire", "$aLieux-dits", tag="606"
        )
        + marc21("650 #7 $aRelations extérieures"),
        rameau("$aArt$xHistoire$z18e siècle", tag="606") + rameau(f"{FRANCE}{by(1)}$xFrance"),
    ),
    "subject-indicator-invalid": (
        [book("607 1# $aA"), book("617 #1 $aA"), *intermarc(FRANCE, marks="2#")],
        [book("607 ## $aA"), *intermarc(FRANCE, marks="1#")],
    ),
    "subject-document-type": (
        intermarc(FRANCE, kind="e")
        + intermarc(FRANCE, marks="1#")
        + intermarc(f"{FRANCE}$nf. 3", kind="i"),
        [text for kind in "ito " for text in intermarc(FRANCE, kind=kind, marks="1#")]
        + intermarc(f"{FRANCE}$nf. 3", kind="t"),
    ),
    "subject-system-missing": (
        [book("607 ## $aFrance")],
        [book("607 ## $aFrance$2lc", "617 ## $aFrance"), *intermarc(FRANCE)],
    ),
    "subject-number-invalid": (
        rameau("$3frBN001714126$aFrance", "$3027264701$aFrance", "$3FRBNF900000010$aFrance"),
        [*rameau(FRANCE, "$302726470X$aFrance", f"{by(77)}$aA"), book("607 ## $3x$aA$2lc")],
    ),
    "subject-unlinked": (
        rameau("$aVienne", "$aNulle part", "$aFrance$yNulle part") + rameau("$dVienne", tag="617"),
        [*rameau("$aFRANCE$xInconnu", f"{by(77)}$aNulle part"), book("607 ## $aVienne$2lc")],
    ),
    "subject-uses-variant": (
        rameau("$aLutèce", "$aFrance$yWien (Autriche)"),
        rameau("$aparis (france)") + rameau("$aGreat Britain", tag="617"),
    ),
    "subject-form-differs": (
        lc("$aArt$zSpokane (Wash.)", "$aArt$zPennsylvania$zLebanon (Pa.)", "$aArt$zTACOMA (Wash.)"),
        lc("$aArt$zWashington (State)$zSpokane.", "$aArt$zArea A.") + rameau("$aFRANCE"),
    ),
    "subject-heading-stale": (
        rameau(f"{by(8)}$aLutèce", f"{by(1)}$aFRANCE", f"{by(9)}$aParis (France)"),
        rameau(f"{by(8)}$a Paris  ( France )$xHistoire", f"{by(77)}$aA")
        + rameau(f"{by(15)}$aNaples (Royaume ; Joachim Murat)$z1808-1815")
        + rameau(f"$dParis{by(8)}", tag="617"),
    ),
    "subject-authority-withdrawn": (
        rameau(f"{by(16)}$aAncien", f"{by(99)}$aParis (France)"),
        rameau(PARIS, f"{by(98)}$aVallées"),
    ),
    "subject-wrong-authority-type": (
        rameau(f"{by(10)}$aHistoire", f"{FRANCE}{by(10)}$yHistoire")
        + rameau(f"{FRANCE}{by(1)}$xFrance", f"{FRANCE}{by(10)}$zHistoire"),
        rameau(f"{FRANCE}{by(11)}$x18e siècle{by(11)}$z18e siècle{by(10)}$xHistoire")
        + rameau(f"{by(9)}$aParis (France)$xTour Eiffel"),
    ),
    "subject-head-not-allowed": (
        rameau(f"{by(13)}$aÀ l'étranger", "$aA l'etranger", f"{by(14)}$aLieux-dits"),
        rameau(f"{FRANCE}{by(13)}$yÀ l'étranger"),
    ),
    "subject-subdivision-not-allowed": (
        rameau(f"{FRANCE}{by(9)}$yParis (France)$xTour Eiffel"),
        rameau(f"{FRANCE}{by(8)}$yParis (France)", f"{FRANCE}$yParis (France)$xTour Eiffel"),
    ),
    "subject-geographic-subdivision-not-allowed": (
        rameau(f"{PARIS}{by(1)}$yFrance", f"{FRANCE}{by(8)}$yParis (France)"),
        rameau(f"{PARIS}{by(12)}$xRelations extérieures{by(1)}$yFrance{by(8)}$yParis (France)")
        + rameau(f"{PARIS}$yFrance"),
    ),
    "place-hierarchy-order": (
        rameau("$aFrance$oEurope", "$eLouvre$dParis", tag="617"),
        rameau("$oMonde$oEurope$aFrance$eLouvre$eCour carrée$3x", tag="617"),
    ),
}


def test_every_rule_has_a_case_and_a_near_miss():
    covered = {rule for rule, (firing, missing) in CASES.items() if firing and missing}
    assert covered == {rule.id for rule in builtin_rules() if rule.group == "subjects"}


@pytest.mark.parametrize(
    ("rule", "catalogue", "fires"),
    [
        pytest.param(rule, text, not side, id=f"{rule}-{'miss' if side else 'fires'}-{rank}")
        for rule, sides in CASES.items()
        for side, texts in enumerate(sides)
        for rank, text in enumerate(texts)
    ],
)
def test_rule(rule, catalogue, fires):
    authorities = LC_PLACES if "650 #0" in catalogue else AUTHORITIES
    flags = ["--topics"] * (rule == "subject-topic-unsuited")
    outcome = linked(
        catalogue, *flags, "--select", rule, "--profile", "audit", authorities=authorities
    )
    found = [(f["rule"], f["focus"], f["value"], f["message"]) for f in outcome.report["findings"]]
    assert [finding[:2] for finding in found] == [(rule, str(BOOK))] * fires
    # On the real words, both engines say what link said of the pattern.
    for engine in ("auto", "pyshacl"):
        findings = check(outcome.dump, select=rule, engine=engine).findings
        assert [(f.rule, f.focus, f.value, f.message) for f in findings] == found
