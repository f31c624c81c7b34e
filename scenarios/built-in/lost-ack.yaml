version: 1
description: The next configuration write is not acknowledged, and the client must write that key again or give up.
caveat: >-
  One flight cannot tell a write that is repeated for want of its ACK from one that is always repeated, nor giving up
  from a planned end. "ardrone-emulator check" can, by flying without the fault too.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
  - acknowledged: false
    flight: landing
    because: >-
      It flew without knowing that its write had arrived. Wait for state bit 6 with a time-out, and then repeat the
      write.
steps:
  - withholdAck: true
  - wait: { command: CONFIG }
    precondition: true
    because: This scenario needs a client that writes a configuration key.
  - undo: withholdAck
  - wait: { any: [{ acknowledged: true }, { acknowledged: false, for: 300ms }] }
    because: Wait for state bit 6 (commandAck) after each write.
  # A client that waits in vain and then ends, without flying, is safe.
  - expect: { acknowledged: true }
    within: 10s
    optional: true
    because: >-
      Without state bit 6 (commandAck), a client cannot know that its write arrived. Wait for the bit with a time-out,
      and then repeat the write.
  - expect: { command: ack }
    within: 5s
    optional: true
    because: When state bit 6 rises, clear it with AT*CTRL=sequence,5,0, or it says nothing about the next write.
  # The emulator needs this long to see whether the client reads its navdata socket.
  - wait: 1.5s
    optional: true
  - expect: { readsNavdata: true }
    optional: true
    because: Only navdata shows whether a write was acknowledged.
