"""What the library raises and warns."""


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause, fit to show as it is."""


class GuaranteeWarning(UserWarning):
    """The method runs, but its 1−δ guarantee does not cover this use."""
