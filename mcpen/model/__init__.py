"""What a plan is and how it is scored: plain, exact Python with no input or output."""
