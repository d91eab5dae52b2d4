"""The command line."""

from reliefsim._cli.app import main

__all__ = ["main"]
