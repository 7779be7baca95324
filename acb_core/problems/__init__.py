"""What is to be grouped: the settings, a problem and its task, centres, labelled data."""
