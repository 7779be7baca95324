"""Groups means that have already been measured. Nothing here pulls an arm."""
