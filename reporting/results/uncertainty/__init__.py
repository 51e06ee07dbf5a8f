"""What doubt about γ and θ does: the worst case, the land, the values, the regressions."""
