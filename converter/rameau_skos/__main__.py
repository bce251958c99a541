"""python -m rameau_skos"""

from rameau_skos._cli import main

main()
