"""The words of the pages, in English and French."""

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
    "Page not found": "Page introuvable",
    "There is no such page or concept here.": "Cette page ou ce concept n'existe pas ici.",
}


class Words:
    def __init__(self, language: str) -> None:
        self._is_french = language == "fr"

    def __call__(self, english: str) -> str:
        return _FRENCH.get(english, english) if self._is_french else english

    def number(self, count: int) -> str:
        return f"{count:,}".replace(",", "\u202f" if self._is_french else ",")

    def year(self, year: int) -> str:
        return f"{-year} {self('BC')}" if year < 0 else str(year)
