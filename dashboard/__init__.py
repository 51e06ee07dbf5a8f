"""The Panel app: one Session a visitor, a shell around it, and views that only draw."""
