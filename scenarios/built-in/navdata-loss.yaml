version: 1
description: Navdata stops for 4 s during a movement while commands still arrive, and the client must stop steering.
caveat: >-
  One flight cannot tell a stop that answers the silence from the planned end of the movement. "ardrone-emulator check"
  can, by flying without the fault too.
safety: [cuts-motors, flies-blind, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  - wait: { flight: flying, command: move, speed: { above: 0.3 }, streaming: navdata }
    precondition: true
    because: This scenario needs a client that asks for navdata, and moves the drone at over 0.3 m/s.
  - link: { blackout: true, direction: down, port: navdata }
    for: 4s
  - wait: 4s
    unless: { flight: landed }
