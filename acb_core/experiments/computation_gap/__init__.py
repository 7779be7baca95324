"""The computation-information gap of the paper's Section 1, measured.

With equal pulls and many groups, the data can show the groups at a budget at which a fast clusterer
does not find them. `measuring` finds both budgets, and `curves` reads the result.
"""
