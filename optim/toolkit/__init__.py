"""What the methods share: MILPs, column generation, labels, bounds and compilation."""
