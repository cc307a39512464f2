"""Past votes, replayed on other districts. Nothing in the search depends on this package."""
