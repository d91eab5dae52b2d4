"""Ruin and recreate for routing cases of the models `etspmd`, `ivrpd`, `vrpd` and `tdtlp`."""
