"""Where and when: map layers, one site's story, and totals by state."""
