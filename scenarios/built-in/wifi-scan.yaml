version: 1
description: For 5 s of a flight, 96 % of the datagrams are lost, and the client must keep control or land.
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
  - link: { loss: 96% }
    for: 5s
  # A client that has given up and lands needs no more navdata.
  - wait: 8s
    unless: { flight: [landing, landed] }
  - expect: { link: connected, streaming: navdata }
    within: 7s
    because: >-
      A computer that scans for networks all but stops its link for some 5 s. Keep sending commands, and wake navdata
      again while it is missing.
