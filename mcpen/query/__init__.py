"""From the text of a query to the plans that answer it."""
