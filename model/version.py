"""The product's version, and the model's."""

VERSION = "0.1.0"

# Part of every cache key and link. Raise it when the same inputs would give other numbers.
MODEL_VERSION = 2
