"""Random cases after the papers that describe their own, for benchmarks and tests."""
