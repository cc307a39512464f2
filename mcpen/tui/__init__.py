"""The terminal UI: screens and widgets over the calls that the commands use."""

import os

# A cursor move takes two frames, and at Textual's 60 a second it mostly waits for them.
os.environ.setdefault("TEXTUAL_FPS", "180")
