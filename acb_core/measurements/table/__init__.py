"""The two uses of a table: grouping its items, and simulating its classes."""
