"""The side panels, which open over any page."""
