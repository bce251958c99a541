"""Made-up rows in the format of GeoNames' dumps."""


def row(number, name, feature="P.PPL", where="FR.75.24", people=0, also="", at=(45.0, 1.0)):
    """`where` is the country and then the codes of its divisions."""
    country, *divisions = [*where.split("."), "", "", "", ""][:5]
    cells = [number, name, name, also, *at, *feature.split("."), country, "", *divisions, people]
    return "\t".join(map(str, [*cells, "", 100, "Europe/Paris", "2020-01-01"])) + "\n"


def geonames(number):
    return f"https://sws.geonames.org/{number}/"
