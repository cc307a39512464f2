"""What stored plans say: returns data, and prints nothing."""
