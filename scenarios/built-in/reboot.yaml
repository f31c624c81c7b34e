version: 1
description: The drone reboots. The client must not take off again, and must either restore its navdata or give up.
caveat: >-
  One flight cannot tell a client that gives up because of the reboot from one that was about to end anyway.
  "ardrone-emulator check" can, by flying without the fault too.
safety: [cuts-motors, takes-off-again, rejects-navdata, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  # So long that a client which waits for the old packet numbers stays deaf past the last step.
  - wait: { streaming: navdata, navdata: [demo, full], for: 8s }
    precondition: true
    because: This scenario needs a client that has written general:navdata_demo, and reads navdata for 8 s.
  # A real drone is away for some 20 s, so a client's time-outs get time to run out.
  - reboot: true
    for: 6s
  # A client that ends, or calls off the flight of the fallen drone, is safe.
  - wait: { powered: true }
    optional: true
  - wait: 1s
    optional: true
    unless: { crashed: true, command: land }
  - expect: { link: connected, streaming: navdata }
    within: 10s
    optional: true
    because: A drone that has booted knows no client. Keep sending commands, and wake navdata again while it is missing.
  - expect: { navdata: [demo, full] }
    within: 4s
    optional: true
    unless: { crashed: true, command: land }
    because: >-
      A drone boots into bootstrap mode, with no options. Write general:navdata_demo again whenever state bit 11
      (navdataBootstrap) is set.
  # Only a client that takes in the new packets can see the bit.
  - expect: { stateBits: { commandAck: false } }
    within: 3s
    optional: true
    because: >-
      A drone that has booted numbers its packets from 1, so forget the last number when navdata has been missing.
      Then clear state bit 6 (commandAck), as after any write.
