"""Many runs at once: in this process, on local processes, or on Dask."""
