version: 1
description: The sonar goes deaf in flight, and the client must land.
caveat: >-
  One flight cannot tell a landing that answers the fault from one that was due anyway. "ardrone-emulator check" can, by
  flying without the fault too.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  - wait: { flight: [hovering, flying], altitude: { above: 0.4 }, streaming: navdata, for: 2s }
    precondition: true
    because: >-
      This scenario needs a client that asks for navdata, and flies for 15 s or more from its order to take off, since
      the fault strikes about 9 s after that order.
  - sensor: { name: sonar, fault: off }
  - expect: { command: land }
    within: 5s
    because: >-
      Without its sonar the drone drifts in height, and it does not land by itself. Land when state bit 21
      (ultrasoundDeaf) rises.
