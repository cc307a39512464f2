"""Maps of plans: the terminal map, and the geometry, colours, insets and labels of all maps."""
