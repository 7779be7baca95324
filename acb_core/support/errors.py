"""What the library raises and warns."""


class InputError(ValueError):
    """Raised when an argument, a file or a measurement cannot be used.

    It is a `ValueError`. Its message is one sentence that names the cause, so you can show it to a
    user as it is.

    Examples
    --------
    >>> from acb_core import InputError, Problem
    >>> try:
    ...     Problem(n_arms=5, n_groups=8)
    ... except InputError as error:
    ...     print(error)
    There must be fewer groups than arms, but K is 8 and N is 5: lower K or raise N.
    """


class GuaranteeWarning(UserWarning):
    """Warns that a method runs, but that its guarantee does not cover this use.

    The guarantee is that the answer is right with probability at least 1−δ. The message names the
    assumption that fails. The absence of a warning does not prove that the assumptions hold.

    Examples
    --------
    The "exact" sizes assume Gaussian noise. This turns the warning into an exception:

    >>> import warnings
    >>> from acb_core import GuaranteeWarning, Problem, run
    >>> with warnings.catch_warnings(action="error", category=GuaranteeWarning):
    ...     run(Problem(noise="bounded"), "acb-exact")
    Traceback (most recent call last):
    acb_core.support.errors.GuaranteeWarning: ...
    """


def keep_users_traceback(error: BaseException, text: str) -> None:
    """Mark an exception as raised by a user's own code. The mark travels between processes."""
    vars(error)["users_traceback"] = text


def users_traceback(error: BaseException | None) -> str:
    """The traceback without this package's frames; empty unless a user's own code raised it."""
    return str(getattr(error, "users_traceback", ""))
