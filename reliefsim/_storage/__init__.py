"""The folders in which runs and exercises are kept."""
