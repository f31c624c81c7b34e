version: 1
description: The first 10 commands to land are lost, and the client must repeat the command until the drone lands.
caveat: A client that repeats the order for a fixed time passes too. "ardrone-emulator check" also tries longer outages.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  - wait: { flight: [hovering, flying] }
    precondition: true
    because: This scenario needs a client that takes off.
  - loseCommand: { matching: land, times: 10 }
  - wait: { command: land }
    because: Any datagram may be lost. Repeat REF every 30 ms until state bit 0 (flying) is clear, and only then leave.
  - expect: { readsNavdata: true }
    because: Only navdata shows whether an order has arrived.
