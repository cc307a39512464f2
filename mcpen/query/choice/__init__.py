"""Choosing among all the plans that pass a query: which they are, and a few that differ most."""
