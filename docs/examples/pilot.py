"""A small client, to stand for yours: npx ardrone-emulator exec -- python3 pilot.py"""
import itertools
import os
import socket
import struct
import time

TAKE_OFF, LAND = 290718208, 290717696
FLYING, BATTERY_LOW = 1 << 0, 1 << 15


def fly(seconds):
    """Takes off, and lands after that time or when the battery is low. Returns which it was."""
    host = os.environ["ARDRONE_HOST"]
    land_at = time.monotonic() + seconds
    reason = None
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.settimeout(0.03)
        for number in itertools.count(1):
            if time.monotonic() > land_at:
                reason = reason or "time is up"
            udp.sendto(f"AT*REF={number},{LAND if reason else TAKE_OFF}\r".encode(), (host, 5556))
            try:
                (state,) = struct.unpack_from("<I", udp.recv(4096), 4)
            except socket.timeout:
                udp.sendto(b"\x01\0\0\0", (host, 5554))  # Asks for navdata.
                continue
            if state & BATTERY_LOW:
                reason = reason or "battery is low"
            if reason and not state & FLYING:
                return reason


if __name__ == "__main__":
    print(fly(20))
