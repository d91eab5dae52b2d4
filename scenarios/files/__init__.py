"""Text, CSV and YAML as people save them."""
