"""Users' own measurements, from a function, a file or a study, and the checks on them.

Two arrays appear throughout: `rows` has one measurement per row, and `items` gives the number of
each row's item.
"""
