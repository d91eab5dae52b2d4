"""Opens each kind of file that a site list comes in, as sheets of rows."""
