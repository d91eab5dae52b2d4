"""Simple methods of our own, which serve as baselines and as starting plans."""
