"""Studies: every policy on every setting and seed, and what can be concluded from them."""
