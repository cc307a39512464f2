"""One module for each thing that an analyst does. The commands, the UI and `Study` call these."""
