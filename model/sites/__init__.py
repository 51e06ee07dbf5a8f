"""The sites: their table, the bundled grids, their geography and users' own files."""
