"""The pages. dashboard.shell.views lists them."""
