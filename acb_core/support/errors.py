"""What the library raises and warns."""


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause, fit to show as it is."""


class GuaranteeWarning(UserWarning):
    """The method runs, but its 1−δ guarantee does not cover this use."""


def keep_users_traceback(error: BaseException, text: str) -> None:
    """Mark an exception as raised by a user's own code. The mark travels between processes."""
    vars(error)["users_traceback"] = text


def users_traceback(error: BaseException | None) -> str:
    """The traceback without this package's frames; empty unless a user's own code raised it."""
    return str(getattr(error, "users_traceback", ""))
