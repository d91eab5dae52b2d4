"""What a scenario and a study consist of, once they are read."""
