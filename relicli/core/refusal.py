"""How the core declines a question."""


class Refusal(ValueError):
    """The question has no answer, or none of a sensible size or of the promised accuracy.

    `subject` names the input to change, so that the caller can say where it was given.
    """

    def __init__(self, subject: str, message: str) -> None:
        super().__init__(message)
        self.subject = subject
