from model.analysis.price_risk.remake import main  # noqa: F401
