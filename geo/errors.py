class GeoError(ValueError):
    """A map or hazard file that cannot be used. The message says why and what to do."""
