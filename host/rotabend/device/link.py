"""What a real port and the simulator have in common."""

from typing import Protocol


class LinkLostError(Exception):
    """The port went away. `Link.reopen` may bring it back."""


class Link(Protocol):
    """A stream of bytes to a board, and the clocks that go with it."""

    name: str
    simulated: bool

    def read(self) -> bytes:
        """The bytes that have arrived, if any. Raises LinkLostError if the port has gone.

        It waits for a tenth of a real second at most.
        """

    def write(self, data: bytes) -> None:
        """Send the bytes, with no promise that they arrive. Raises LinkLostError if the port has gone."""

    def reopen(self) -> bool:
        """Try once to get a lost or silent port back, and say whether it is open."""

    def close(self) -> None:
        """Free the port for other programs. It is safe to call this twice."""

    def clock_s(self) -> float:
        """Seconds on a clock that never jumps, for timeouts. A simulator's clock may run fast."""

    def wall_s(self) -> float:
        """Unix time, for time stamps only."""
