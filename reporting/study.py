"""For callers that have yet to move to reporting.files.study."""

from reporting.files.study import Case, Study, chosen_year

__all__ = ["Case", "Study", "chosen_year"]
