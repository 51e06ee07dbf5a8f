"""One module a command; every module here is loaded by the command line."""
