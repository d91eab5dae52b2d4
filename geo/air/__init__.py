"""Ways and travel times through the air."""
