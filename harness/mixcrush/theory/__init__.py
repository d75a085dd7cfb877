"""The mathematics of the MIXMAX matrix. It knows nothing of batteries."""
