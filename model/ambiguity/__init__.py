"""Doubt about γ and θ: their baseline distribution, and the worst case near it."""
