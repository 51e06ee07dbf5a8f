"""How a result is said and shown: words, tables, figures and files. No Panel."""
