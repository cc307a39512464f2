"""Where a plan falls in a neutral ensemble."""
