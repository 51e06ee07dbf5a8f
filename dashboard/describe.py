"""Moved to reporting.describe."""

from reporting.describe import describe, refusal, value_text

__all__ = ["describe", "refusal", "value_text"]
