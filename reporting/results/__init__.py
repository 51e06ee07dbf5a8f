"""How each kind of result is shown: a module for each class, such as price_risk for PriceRisk.

A module has `figures(result, words)`, by name and the main one first, `tables(result, words)`,
and, if it likes, `sentence(result, words)`. Pages, commands and files call the same functions.
"""
