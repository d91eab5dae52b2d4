"""What is true during a run: the clock, the hazards, the demand and the vehicles."""
