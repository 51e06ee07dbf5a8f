from model.analysis.price_risk.planning import price_risk  # noqa: F401
