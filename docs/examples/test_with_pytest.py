# npx ardrone-emulator exec -- pytest test_with_pytest.py
import pytest

from emulator_api import api
from pilot import fly


@pytest.fixture(autouse=True)
def hovering_drone():
    api("reset", {"hovering": True})


def test_lands_when_the_battery_is_low():
    api("actions", {"battery": "15%"})
    assert fly(30) == "battery is low"
    assert api("state")["flight"] == "landed"


def test_lands_over_a_bad_link():
    api("actions", {"link": {"loss": "30%"}})
    fly(1)
    assert api("state")["flight"] == "landed"
