version: 1
description: A gust and a breeze hit a hovering drone, and the client must hold its position or land.
caveat: >-
  One flight cannot tell steering against the wind from steering that was due anyway. "ardrone-emulator check" can, by
  flying without the fault too.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  - wait: { flight: [hovering, flying], altitude: { above: 0.4 }, speed: { below: 0.3 }, for: 2s }
    precondition: true
    because: This scenario needs a client that holds the drone still in the air for 2 s.
  - wind: { speed: 1, from: 90 }
    for: 10s
  - gust: { speed: 2, from: 90 }
  - wait: 2s
  # A wall would stop it too, so the client must have a hand in it.
  - expect:
      speed: { below: 0.3 }
      any: [{ flight: [hovering, landing, landed] }, { command: move }]
      for: 500ms
    within: 8s
    because: >-
      With bit 0 of the PCMD flags set, sticks at zero only keep the drone level, and it goes with the wind. Clear that
      bit to hover, or steer against the speed that navdata reports.
