"""The one error that geo raises for a file or a place that it cannot use."""


class GeoError(ValueError):
    """A map or hazard file that cannot be used. The message says why and what to do."""
