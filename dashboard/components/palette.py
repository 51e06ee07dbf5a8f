"""The charts' colours, for pages that have yet to move to reporting.figures."""

from reporting.figures.palette import *  # noqa: F403
