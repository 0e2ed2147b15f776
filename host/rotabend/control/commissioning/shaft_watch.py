"""What the board's statuses show of the shaft, while a rig is being set up."""

from rotabend.campaign.shaft import Shaft
from rotabend.device.protocol import Status


class ShaftWatch:
    """A sensor that is not yet set up may see nothing, so a lack of pulses alone never shows rest."""

    def __init__(self) -> None:
        self.state = Shaft.UNSEEN

    def take(self, status: Status) -> None:
        if status.turning:
            self.state = Shaft.TURNING
        elif self.state is Shaft.TURNING:
            self.state = Shaft.UNSEEN if status.blind else Shaft.AT_REST

    def motor_may_start(self) -> None:
        self.state = Shaft.UNSEEN

    def lose_sight(self) -> None:
        """If the pulses cease from here, that is no halt."""
        if self.state is Shaft.TURNING:
            self.state = Shaft.UNSEEN

    def confirm_rest(self) -> None:
        """A person says so. The board's next sight of a turn overrules them."""
        self.state = Shaft.AT_REST
