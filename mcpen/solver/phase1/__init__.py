"""Phase I: sharing districts and seats among the regions."""
