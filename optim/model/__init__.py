"""What every method is given and gives back: the problem, the plan and flight energy."""
