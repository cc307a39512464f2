"""The kernels of the neutral ensemble: Metropolized forest ReCom, and the listing of all states."""
