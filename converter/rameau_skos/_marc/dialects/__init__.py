"""From MARC records to authorities. Only a dialect knows what a tag means."""
