"""Groups the items of rows that are already measured. Tables and studies both end here."""
