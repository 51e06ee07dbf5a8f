"""The paper's study, run again and set beside its published figures."""
