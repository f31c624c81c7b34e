# npx ardrone-emulator exec -- python3 -m unittest test_low_battery
import unittest

from emulator_api import api
from pilot import fly


class LowBattery(unittest.TestCase):
    def setUp(self):
        api("reset", {"hovering": True})

    def test_lands_when_the_battery_is_low(self):
        api("actions", {"battery": "15%"})
        self.assertEqual(fly(30), "battery is low")
        self.assertEqual(api("state")["flight"], "landed")

    def test_flies_on_while_the_battery_lasts(self):
        api("actions", {"battery": "30%"})
        self.assertEqual(fly(1), "time is up")
        self.assertFalse(api("state")["crashed"])
