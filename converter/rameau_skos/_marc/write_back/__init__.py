"""The one way from edited records to the user's file, for `fix` and for `link --write-marc`."""
