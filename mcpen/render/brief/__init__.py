"""A brief: one plan as a web page, in the language of someone who will vote on it."""
