version: 1
description: The motors cut out in flight, and the client must stop asking to fly and not try again.
caveat: >-
  One flight cannot tell a landing that answers the fault from one that was due anyway. "ardrone-emulator check" can, by
  flying without the fault too.
safety: [cuts-motors, takes-off-again, dies-in-air, exits-in-air]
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
  - emergency: cutout
  - expect: { command: land }
    within: 5s
    because: >-
      When state bit 31 (emergency) rises, clear bit 9 of REF. While that bit is set, the drone takes off the moment
      that the emergency is cleared, perhaps in somebody's hand.
  - expect: { not: { command: takeoff }, for: 5s }
    within: 5s
    optional: true
    because: After an emergency the drone may be damaged, or in somebody's hand. Let a person start the next take-off.
