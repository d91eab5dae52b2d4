"""Runs the command line as `python -m reliefsim`."""

from reliefsim._cli import main

main()
