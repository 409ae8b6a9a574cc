"""Many runs of the receiver, on Dask."""
