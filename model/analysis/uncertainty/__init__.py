"""The fitted baseline, and what doubt about it changes and costs."""
