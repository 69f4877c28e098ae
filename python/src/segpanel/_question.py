"""A question that goes on beside the program that has asked it."""

from collections.abc import Awaitable, Callable


class Question:
    """What a question gives with `wait=False`. Its end comes among the events, as `Answered`."""

    def __init__(self, cancel: Callable[[], Awaitable[None]]) -> None:
        self._cancel = cancel

    def cancel(self) -> Awaitable[None]:
        """Ends the question without an answer. After its end, it does nothing.

        Returns once the display and the keys have been given back.
        Raises nothing.
        """
        return self._cancel()
