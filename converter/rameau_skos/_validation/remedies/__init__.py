"""What would clear a finding. A remedy takes the rule's word that there is a fault.

A remedy for records is a function from a `FaultyRecord` to a `Remedy`, or to None if it knows no
repair. `records.REMEDIES` says which rule has it. One for SKOS yields a `Repair` for each result
that it can clear, and is in `skos.REMEDIES`.
"""
