from quizdsp.errors import QuizdspError


class LaunchError(QuizdspError):
    """A launch that cannot go on. The message is for the person who followed the link."""


class PlatformError(QuizdspError):
    """A call to a platform that failed. `outage` says that the next call would fail as well."""

    def __init__(self, message: str, *, outage: bool = True, status: int = 0, retry_after: int = 0) -> None:
        super().__init__(message)
        self.outage, self.status, self.retry_after = outage, status, retry_after
