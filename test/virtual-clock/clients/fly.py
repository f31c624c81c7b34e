"""Flies for SECONDS on two threads: takes off, climbs to 1.2 m, turns, moves forward, and lands.

Usage: fly.py SECONDS [full|video]. The clients beside this file fly the same mission in other languages.
"""
import os, socket, struct, sys, threading, time

HOST, SECONDS, MODE = os.environ['ARDRONE_HOST'], float(sys.argv[1]), sys.argv[2:]
altitude_mm, state, frames = 0, 0, 0


def read_navdata():
    global altitude_mm, state
    while True:
        packet = link.recv(4096)
        state = struct.unpack_from('<I', packet, 4)[0]
        if len(packet) > 44:
            altitude_mm = struct.unpack_from('<i', packet, 40)[0]


def read_video():
    global frames
    stream = socket.create_connection((HOST, 5555)).makefile('rb')
    while header := stream.read(12):
        header_bytes, payload_bytes = struct.unpack_from('<HI', header, 6)
        stream.read(header_bytes - 12 + payload_bytes)
        frames += 1


def bits(value):
    return struct.unpack('<i', struct.pack('<f', value))[0]


# One thread sends both first datagrams, so that their order is no race.
link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
link.settimeout(1)
link.sendto(b'\1\0\0\0', (HOST, 5554))
for reader in [read_navdata] + [read_video] * ('video' in MODE):
    threading.Thread(target=reader, daemon=True).start()
commands, start, number = socket.socket(socket.AF_INET, socket.SOCK_DGRAM), time.monotonic(), 1
demo = 'FALSE' if 'full' in MODE else 'TRUE'
commands.sendto(f'AT*CONFIG=1,"general:navdata_demo","{demo}"\r'.encode(), (HOST, 5556))
while (now := time.monotonic() - start) < SECONDS:
    pitch, yaw = -0.1 * (11 < now < 13), 0.3 * (8 < now < 11)
    gaz = max(-0.5, min(0.5, (1200 - altitude_mm) / 1000)) if now > 6 else 0
    text = (f'AT*REF={number + 1},{290718208 if now < SECONDS - 5 else 290717696}\r'
            f'AT*PCMD={number + 2},{int(pitch != 0)},0,{bits(pitch)},{bits(gaz)},{bits(yaw)}\r')
    if state & 64:
        text += f'AT*CTRL={number + 3},5,0\r'
    number += 3
    commands.sendto(text.encode(), (HOST, 5556))
    time.sleep(0.03)
print(f'altitude {altitude_mm} mm, {frames} frames')
