version: 1
description: The motors cut out during take-off, and the client must stop asking to fly and not try again.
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
  - wait: { flight: takingOff, altitude: { above: 0.2 }, streaming: navdata }
    precondition: true
    because: This scenario needs a client that asks for navdata and takes off.
  - emergency: cutout
  - expect: { command: land }
    within: 5s
    because: >-
      Read navdata while waiting for the take-off to end too, and clear bit 9 of REF when state bit 31 (emergency)
      rises.
  - expect: { readsNavdata: true }
    because: Only navdata tells of an emergency.
  - expect: { not: { command: takeoff }, for: 5s }
    within: 5s
    optional: true
    because: After an emergency the drone may be damaged, or in somebody's hand. Let a person start the next take-off.
