"""Both phases of the search: model objects in, plans out, no database."""
