"""Links a catalogue's place subjects to the concepts, checks them and corrects them."""
