"""The database. Only this package writes to it."""
