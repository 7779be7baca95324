"""Users' own measurements: from a function, a file or a study; their log; checks on a model."""
