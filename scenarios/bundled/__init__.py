"""The scenarios that come with reliefsim, with a folder for each."""
