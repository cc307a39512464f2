"""Phase II: drawing the districts of each region."""
