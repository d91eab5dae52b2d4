"""The loop of ruin and recreate."""
