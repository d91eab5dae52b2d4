"""Decisions that are judged on sampled futures."""
