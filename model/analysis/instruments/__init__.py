"""Taxes, fees, quotas and protection, set beside a price on carbon."""
