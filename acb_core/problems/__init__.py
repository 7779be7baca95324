"""What is to be grouped: the settings, a problem and its task, its centres, and labelled data."""
