"""Physical accounting: a hectare's plan is a path through its states, and regrowth has an age.

    mature forest ──clear──► farm ──abandon at s──► regrowth since s ──clear at t > s──► farm

Under the cut-off, land that was farmland at the start is a state of its own, the *first farm*,
since only its regrowth earns the transfer. Mature forest may be abandoned in the year it is
cleared; cleared regrowth is farmed for that year at least.
"""
