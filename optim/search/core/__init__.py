"""What the searches share: the loop of ruin and recreate, built from the kernels it is given."""
