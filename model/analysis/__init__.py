"""Questions put to runs: comparisons, offers, places, commitment and batches."""
