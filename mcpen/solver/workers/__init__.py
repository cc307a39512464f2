"""Where tasks run: in threads, or on a Dask cluster."""
