"""Small tools that know nothing of districts."""
