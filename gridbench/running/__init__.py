"""Tasks, and the workers that do them: joblib's or Dask's."""
