version: 1
description: 30 % of the datagrams are lost and the rest are late, and the client must take off and land.
caveat: This was one pattern of losses. Another --seed gives another, and "ardrone-emulator check" tries many.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  - link: { loss: 30%, latency: 40ms, jitter: 40ms }
  # Chance alone would let most single commands through.
  - loseCommand: takeoff
  - wait: { command: takeoff }
    because: >-
      Any datagram may be lost. Repeat the wake-up until navdata comes, each CONFIG until it is acknowledged, and REF
      every 30 ms until state bit 0 is set.
  - loseCommand: land
  - wait: { command: land }
    because: Any datagram may be lost. Repeat REF every 30 ms until state bit 0 (flying) is clear, and only then leave.
  - undo: all
