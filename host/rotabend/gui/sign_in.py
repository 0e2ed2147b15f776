"""What Windows starts at a sign-in while a run is open: that run's recorder, and then the window on it."""

import sys

from rotabend.control.sign_in import take_up_open_runs
from rotabend.gui import app

if __name__ == "__main__":
    campaigns = take_up_open_runs()
    if campaigns:
        sys.argv[1:] = [str(campaigns[0])]
        app.main()
