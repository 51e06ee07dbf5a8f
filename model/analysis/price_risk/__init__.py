"""The plan under cattle-price risk, set against a constant price and business as usual."""
