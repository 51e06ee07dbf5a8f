"""The cache and saved files."""
