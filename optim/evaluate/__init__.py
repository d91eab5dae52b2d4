"""Times, checks and prices any method's plan."""
