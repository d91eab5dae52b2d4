"""The planning problem, its plans, and the methods that make them. No maps and no simulation."""
