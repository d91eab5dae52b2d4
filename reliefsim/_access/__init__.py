"""The public functions `access` and `travel`, and their answers in words."""
