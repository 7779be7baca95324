"""Reads a file, as people save it, into a clean table. Nothing here knows of bandits.

`reading` turns a file into a `Table` of text, and `selection` takes the measurements from it.
A function that takes a list `notes` adds a sentence to it for whatever it guesses or leaves out.
"""
