"""Reading an instance from a folder, a graph or outlines."""
