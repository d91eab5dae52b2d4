"""What is known and decided: a problem from knowledge, and orders from a plan."""
