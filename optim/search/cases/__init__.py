"""The search under the papers' rules: its own timing and estimates, in the same loop."""
