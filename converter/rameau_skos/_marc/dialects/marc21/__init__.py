"""MARC 21 authorities, as the Library of Congress and the GND write them."""
