"""The server behind `amazon-planner serve`."""
