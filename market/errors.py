"""What a user can be told. Any other exception is our fault, and is masked and logged."""

DATABASE_DOWN = (
    "The database could not complete the request. Send it again, with the same idempotency key."
)


class Refusal(Exception):
    """A request that we will not carry out. Nothing was changed."""

    code = "REFUSED"

    def __init__(self, *problems: str, **details: object) -> None:
        """`details` say the same to a program."""
        super().__init__("\n".join(problems))
        self.problems, self.details = problems, details


class BadInput(Refusal):
    """A request or file that cannot be read. Each problem names its place and its cause."""

    code = "BAD_INPUT"


class Unauthenticated(Refusal):
    code = "UNAUTHENTICATED"


class Forbidden(Refusal):
    code = "FORBIDDEN"


class NotFound(Refusal):
    """No such thing, or not the asker's: the two must read alike."""

    code = "NOT_FOUND"


class Conflict(Refusal):
    """Readable and permitted, but at odds with what is stored."""

    code = "CONFLICT"


class Unavailable(Refusal):
    """Not now; the same request may succeed later."""

    code = "UNAVAILABLE"


class TooMany(Refusal):
    code = "RATE_LIMITED"


class TooLarge(Refusal):
    code = "TOO_LARGE"
