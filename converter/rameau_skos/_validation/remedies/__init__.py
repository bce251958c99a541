"""What would clear a finding. A remedy takes the rule's word that there is a fault."""
