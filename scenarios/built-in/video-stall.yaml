version: 1
description: The video of a 2.0 freezes for 3 s and then ends inside a frame, and the client must connect again or land.
caveat: >-
  One flight cannot tell a landing that answers the fault from one that was due anyway. "ardrone-emulator check" can, by
  flying without the fault too.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
  - link: lost
    flight: [takingOff, hovering, flying]
    because: The client fell silent in the air. Send commands from a loop that never waits for video.
steps:
  - wait: { streaming: video, for: 3s }
    precondition: true
    because: This scenario needs a client that reads the video of TCP 5555.
  - tcp: { fault: stall, port: video }
    for: 3s
  - wait: 3s
    unless: { flight: landing }
  - tcp: { fault: cut, port: video }
  - wait: 3s
    unless: { flight: landing }
  - expect: { streaming: video, for: 1s }
    within: 13s
    because: >-
      Video can freeze or end while all else works. Connect to TCP 5555 again when it closes or falls silent, and throw
      away the half frame that the parser holds.
