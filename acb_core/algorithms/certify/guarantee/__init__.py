"""All that the certifiers' guarantee rests on. docs/certifier.md has the proof.

`gains` says what a round adds to the evidence that arms differ, and `evidence` when it is enough.
Whatever the bets, a grouping that is certified is wrong with probability at most δ. The certifier's
other files only save pulls.
"""
