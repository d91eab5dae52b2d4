"""Who can be reached by what, and how soon, worked out from a scenario without playing it."""
