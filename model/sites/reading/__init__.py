"""Reading files as people save them: bytes, then rows, then a table, then checked numbers."""
