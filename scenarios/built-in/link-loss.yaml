version: 1
description: The Wi-Fi drops out in flight for some 3 s, and the client must get navdata back or land.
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
  - link: { blackout: true }
  - wait: { link: lost, for: 1s }
  - undo: link
  # A client that has given up and lands needs no more navdata.
  - wait: 3s
    unless: { flight: [landing, landed] }
  - expect: { link: connected, streaming: navdata }
    within: 7s
    because: >-
      After 2 s of silence the drone stops navdata, and commands alone do not bring it back. Keep sending them, and
      send the wake-up to UDP 5554 again whenever navdata has been missing for a second.
