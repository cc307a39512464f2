"""From the text of a query to a tree with its names looked up."""
