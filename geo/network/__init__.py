"""The street network: its arrays, its speeds, and which roads a truck may use."""
