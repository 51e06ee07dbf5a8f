"""Cattle-price risk: the Markov chain, the tree of prices and the receding-horizon policy."""
