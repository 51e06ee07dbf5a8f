"""The offers on the table, set beside each other and beside a price on net carbon."""
