"""A report as tables, as rows for programs, and as a web page."""
