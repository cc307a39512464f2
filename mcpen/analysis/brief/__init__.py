"""What a brief says of one plan, as data."""
