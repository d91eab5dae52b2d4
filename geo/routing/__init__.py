"""Ways and travel times over the streets, under closures and slowdowns."""
