"""The words of the pages, in English and French."""

import re

_FRENCH = {
    "Vocabulary": "Vocabulaire",
    "Skip to the content": "Aller au contenu",
    "Search": "Rechercher",
    "A name, a variant or a number": "Un nom, une variante ou un numéro",
    "Results": "Résultats",
    "No label matches.": "Aucun libellé ne correspond.",
    "Only the first are shown. Type more of the name.": (
        "Seuls les premiers sont affichés. Précisez le nom."
    ),
    "Hierarchy": "Hiérarchie",
    "A to Z": "De A à Z",
    "Query": "Requête",
    "concepts": "concepts",
    "Browse by letter": "Parcourir par lettre",
    "Some starting points": "Quelques points de départ",
    "For programs": "Pour les programmes",
    "SPARQL endpoint": "Point d'accès SPARQL",
    "Reconciliation service, for OpenRefine": "Service de réconciliation, pour OpenRefine",
    "Downloads": "Téléchargements",
    "Licence": "Licence",
    "Path from the top": "Chemin depuis le sommet",
    "This concept is known only from the links that lead to it. Its own record is not here.": (
        "Ce concept n'est connu que par les liens qui y mènent. Sa notice n'est pas ici."
    ),
    "This heading has been withdrawn.": "Cette vedette a été supprimée.",
    "This is a general reference, not a heading.": "Ceci est un renvoi général, non une vedette.",
    "Replaced by": "Remplacée par",
    "Variants": "Variantes",
    "Notes": "Notes",
    "Broader terms": "Termes génériques",
    "Narrower terms": "Termes spécifiques",
    "Related terms": "Termes associés",
    "Other links": "Autres liens",
    "Within": "Situé dans",
    "Places within it": "Lieux qui s'y trouvent",
    "Subdivisions": "Subdivisions",
    "Periods": "Périodes",
    "BC": "av. J.-C.",
    "Sources": "Sources",
    "Equivalents": "Équivalents",
    "No equivalent": "Pas d'équivalent",
    "Same concept": "Même concept",
    "Close match": "Concept proche",
    "Broader match": "Concept plus large",
    "Narrower match": "Concept plus précis",
    "Related match": "Concept associé",
    "Position": "Position",
    "W": "O",
    "Record": "Notice",
    "Number": "Numéro",
    "Kind of place": "Type de lieu",
    "Domains": "Domaines",
    "Use": "Emploi",
    "Created": "Création",
    "Modified": "Mise à jour",
    "In its catalogue": "Dans son catalogue",
    "Data": "Données",
    "Show the rest": "Afficher la suite",
    "Show more": "Afficher la suite",
    "Pages": "Pages",
    "Concepts with no broader or narrower term are in the index only.": (
        "Les concepts sans terme générique ni spécifique ne sont que dans l'index."
    ),
    "Open or close": "Déplier ou replier",
    "already above: a cycle": "déjà plus haut : un cycle",
    "The server did not answer.": "Le serveur n'a pas répondu.",
    "Examples": "Exemples",
    "Run": "Exécuter",
    "Ctrl+Enter runs it. The usual prefixes are declared.": (
        "Ctrl+Entrée l'exécute. Les préfixes usuels sont déclarés."
    ),
    "Also see what the data implies, such as inverse links": (
        "Voir aussi ce que les données impliquent, comme les liens réciproques"
    ),
    "Rows": "Lignes",
    "Aligned with": "Aligné avec",
    "Statistics": "Statistiques",
    "Each chart counts what the records state, and those of towns seldom state a kind.": (
        "Chaque graphique compte ce que les notices indiquent ; celles des villes ont rarement "
        "un type."
    ),
    "Undetermined": "Indéterminée",
    "Places by kind": "Lieux par type",
    "Concepts by country": "Concepts par pays",
    "Concepts by domain": "Concepts par domaine",
    "Headings and variants by language": "Vedettes et variantes par langue",
    "Map": "Carte",
    "Places with coordinates:": "Lieux ayant des coordonnées\xa0:",
    "Zoom in": "Zoom avant",
    "Zoom out": "Zoom arrière",
    "Drag or use the arrow keys to move, and click a place to open its page.": (
        "Déplacez la carte à la souris ou avec les flèches, et cliquez sur un lieu pour l'ouvrir."
    ),
    "Places in view": "Lieux visibles",
    "Only the first are listed. Zoom in to see the others.": (
        "Seuls les premiers sont listés. Zoomez pour voir les autres."
    ),
    "Menu": "Menu",
    "Check": "Vérifier",
    "The check character does not fit: this number is mistyped.": (
        "Le caractère de contrôle ne convient pas : ce numéro est mal saisi."
    ),
    "Your own query": "Votre propre requête",
    "Heading or number": "Vedette ou numéro",
    "Text": "Texte",
    "Year": "Année",
    "Domain": "Domaine",
    "Triples": "Triplets",
    "Answer": "Réponse",
    "yes": "oui",
    "no": "non",
    "subject": "sujet",
    "property": "propriété",
    "value": "valeur",
    "Download all:": "Tout télécharger\xa0:",
    "CSV for Excel": "CSV pour Excel",
    "The broader concepts of a concept, at any distance.": (
        "Les concepts génériques d'un concept, à tous les niveaux."
    ),
    "The narrower concepts of a concept, at any distance.": (
        "Les concepts spécifiques d'un concept, à tous les niveaux."
    ),
    "The concepts of a domain.": "Les concepts d'un domaine.",
    "All that is said of one concept.": "Tout ce qui est dit d'un concept.",
    "The places of a kind.": "Les lieux d'un type.",
    "Concepts with a heading or a variant that contains some text, whatever its case.": (
        "Les concepts dont la vedette ou une variante contient un texte, quelle que soit la casse."
    ),
    "The documents about a place or anything within it.": (
        "Les documents sur un lieu ou sur ce qu'il contient."
    ),
    "The hundred places with the most documents.": "Les cent lieux qui ont le plus de documents.",
    "The periods that overlap a year.": "Les périodes qui couvrent une année.",
    "The periods of a place, in order.": "Les périodes d'un lieu, dans l'ordre.",
    "The places that a place contains, at any depth, by the locations in their headings.": (
        "Les lieux situés dans un lieu, à tous les niveaux, d'après leur localisation."
    ),
    "How many concepts, labels and links there are, and by kind, country, domain and language.": (
        "Le nombre de concepts, de libellés et de liens, puis par type, pays, domaine et langue."
    ),
    "Live concepts with no LC heading.": "Les concepts en usage sans vedette de la LC.",
    "Check records": "Vérifier des notices",
    "Paste authority records, or drop a file. They are checked against this vocabulary.": (
        "Collez des notices d'autorité, ou déposez un fichier. Elles sont vérifiées au regard de "
        "ce vocabulaire."
    ),
    "INTERMARC, UNIMARC or MARC 21, as text, XML or ISO 2709. Up to {} MB and {} seconds. The "
    "server keeps and logs none of it.": (
        "INTERMARC, UNIMARC ou MARC 21, en texte, XML ou ISO 2709. Jusqu'à {} Mo et {} secondes. "
        "Le serveur n'en conserve et n'en journalise rien."
    ),
    "Part of the vocabulary's own input could not be read, so a duplicate can pass unseen.": (
        "Une partie du fichier d'autorité était illisible : un doublon peut passer inaperçu."
    ),
    "This page needs JavaScript.": "Cette page demande JavaScript.",
    "Records": "Notices",
    "Drop one file at a time.": "Déposez un seul fichier à la fois.",
    "Or a file": "Ou un fichier",
    "Paste records or choose a file first.": (
        "Collez d'abord des notices, ou choisissez un fichier."
    ),
    "This is over the limit of size. Check it in parts.": (
        "La taille permise est dépassée. Vérifiez les notices en plusieurs fois."
    ),
    "The file cannot be read. Choose it again.": (
        "Le fichier est illisible. Choisissez-le à nouveau."
    ),
    "Damaged, and not checked": "Illisibles, et non vérifiées",
    "Remarks on reading": "Remarques de lecture",
    "In this vocabulary": "Dans ce vocabulaire",
    "line": "ligne",
    "can be fixed": "corrigeable",
    "Fixes to accept": "Corrections à accepter",
    "probable, and wants a look": "probable, à vérifier",
    "Apply the fixes": "Appliquer les corrections",
    "Changes made": "Modifications faites",
    "Download the mended records": "Télécharger les notices corrigées",
    "mended": "corrections",
    "Download as RDF:": "Télécharger en RDF\xa0:",
    "The RDF lacks the records that were damaged or skipped.": (
        "Les notices illisibles ou écartées manquent dans le RDF."
    ),
    "Page not found": "Page introuvable",
    "There is no such page or concept here.": "Cette page ou ce concept n'existe pas ici.",
}

# The parts of the messages that the server gives to a page. {} stands for a value.
_FRENCH_MESSAGES = {
    "The check character does not fit: this number is mistyped.": (
        "Le caractère de contrôle ne convient pas : ce numéro est mal saisi."
    ),
    "This concept has no such format. Use:": "Ce concept n'existe pas dans ce format. Utilisez :",
    "The query is not valid SPARQL, at line {}, column {}:": (
        "La requête n'est pas du SPARQL valide, ligne {}, colonne {} :"
    ),
    "a full stop is missing here": "il manque un point ici",
    "a semicolon is missing here": "il manque un point-virgule ici",
    "it cannot be read from here on": "elle est illisible à partir d'ici",
    "it ends too early": "elle se termine trop tôt",
    "the prefix {} is not declared": "le préfixe {} n'est pas déclaré",
    "SELECT has a variable that is neither grouped nor aggregated": (
        "SELECT a une variable qui n'est ni groupée ni agrégée"
    ),
    "This is an update, and the store is read-only.": (
        "Ceci est une mise à jour, et les données sont en lecture seule."
    ),
    "The query has SERVICE, which would reach another server. This endpoint does not allow it.": (
        "La requête contient SERVICE, qui appellerait un autre serveur. Ce n'est pas permis ici."
    ),
    "The query was ended after {} s.": "La requête a été arrêtée après {} s.",
    "The check was ended after {} s.": "La vérification a été arrêtée après {} s.",
    "The check was ended: it": "La vérification a été arrêtée : elle",
    "Nothing to check among the {} record(s) read:": "Rien à vérifier parmi {} notice(s) lue(s) :",
    "Accept at least one fix.": "Acceptez au moins une correction.",
    "Nothing to check:": "Aucune notice à vérifier :",
    "This is RDF, and this page checks records.": (
        "Ceci est du RDF : cette page vérifie des notices."
    ),
    "The query was ended: it": "La requête a été arrêtée : elle",
    "needs over {} MB, or is nested too deeply": "demande plus de {} Mo, ou est trop imbriquée",
    "The query is over {} bytes.": "La requête dépasse {} octets.",
    "The request is over {} bytes.": "L'envoi dépasse {} octets.",
    "The result is over {} bytes.": "Le résultat dépasse {} octets.",
    "Add a LIMIT.": "Ajoutez LIMIT.",
    "All {} workers are busy. Try again.": "Les {} processus sont occupés. Réessayez.",
    "No concept has this heading or number.": "Aucun concept n'a cette vedette ou ce numéro.",
    "Several concepts have this name. Give a number:": (
        "Plusieurs concepts ont ce nom. Donnez un numéro :"
    ),
    "is not a year. Write 1870, or -550 for 550 BC.": (
        "n'est pas une année. Écrivez 1870, ou -550 pour 550 av. J.-C."
    ),
}
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")


class Words:
    def __init__(self, language: str) -> None:
        self.language = language
        self._is_french = language == "fr"

    def __call__(self, english: str) -> str:
        return _FRENCH.get(english, english) if self._is_french else english

    def message(self, english: str) -> str:
        """Only its first line is translated, since the others quote the user."""
        line, line_end, quoted = english.partition("\n")
        for part, french in _FRENCH_MESSAGES.items() if self._is_french else ():
            if found := re.search(re.escape(part).replace(r"\{\}", r"(\S+)"), line):
                values = (_THOUSANDS.sub("\u202f", value) for value in found.groups())
                line = line.replace(found[0], french.format(*values))
        return line + line_end + quoted

    def number(self, count: int) -> str:
        return f"{count:,}".replace(",", "\u202f" if self._is_french else ",")

    def year(self, year: int) -> str:
        return f"{-year} {self('BC')}" if year < 0 else str(year)
