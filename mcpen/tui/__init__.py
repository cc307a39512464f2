"""The terminal UI: screens and widgets over the calls that the commands use."""
