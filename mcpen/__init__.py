"""Draw fair electoral districts, and give them seats."""
