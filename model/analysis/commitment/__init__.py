"""Whether Brazil would keep to a deal."""
