"""Reading and downloading streets, map layers and rasters."""
