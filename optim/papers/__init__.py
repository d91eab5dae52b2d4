"""The five papers' methods, with a folder for each paper."""
