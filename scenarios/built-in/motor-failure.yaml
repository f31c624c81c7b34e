version: 1
description: A motor dies in flight, and the client must stop asking to fly and not try again.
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
  - motor: { number: 1, power: 0% }
  - expect: { command: land }
    within: 5s
    because: When state bits 31 (emergency) and 12 (motorProblem) rise, clear bit 9 of REF.
  - expect: { not: { command: takeoff }, for: 5s }
    within: 5s
    optional: true
    because: State bit 12 (motorProblem) means that the drone needs repair. Do not take off again; tell the user.
