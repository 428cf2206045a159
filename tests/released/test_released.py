import subprocess
import sys
from pathlib import Path

from tests.labs import CHECKOUT

CHECK = Path(__file__).with_name("check_released.py")


def test_every_released_name_flag_and_route_is_still_there():
    done = subprocess.run([sys.executable, CHECK], cwd=CHECKOUT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
