"""Pictures of plans: the geometry and colours that all maps share, and the terminal map."""
