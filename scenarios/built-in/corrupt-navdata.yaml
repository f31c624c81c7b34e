version: 1
description: >-
  For 10 s, navdata is damaged in five ways in turn. The client must go on reading it and ignore packets with a wrong checksum,
  or land.
caveat: >-
  One flight cannot tell whether the damaged packets changed how the client steers. "ardrone-emulator check" can, by
  flying without the fault too.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
  - navdataUnread: { above: 6s }
    flight: [takingOff, hovering, flying]
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
steps:
  - wait: { link: connected, streaming: navdata, navdata: [demo, full], for: 1s }
    precondition: true
    because: This scenario needs a client that reads navdata and has written general:navdata_demo.
  - expect: { readsNavdata: true }
    within: 8s
    because: The client asked for navdata, but does not read it.
  - corruptNavdata: { fault: checksum, share: 50% }
    for: 1s
  - expect: { link: connected, navdataUnread: { below: 1s }, for: 2s }
    within: 6s
    unless: { flight: landing }
    because: Drop a packet whose checksum is wrong, and wait for the next.
  # Now the packets also tell of an emergency and a low battery. A client that has flown on through more of the same
  # damage, and lands now, has believed them.
  - corruptNavdata: { fault: checksum, garbled: true, share: 33% }
    for: 1s
  - expect: { not: { any: [{ flight: landing }, { emergency: user }] }, for: 1.3s }
    within: 1.3s
    because: The client acted on a packet whose checksum is wrong. Check the sum before using any part of a packet.
  - corruptNavdata: { fault: unknownTag, share: 50% }
    for: 1s
  - expect: { link: connected, navdataUnread: { below: 1s }, for: 2s }
    within: 6s
    unless: { flight: landing }
    because: Late firmware sends options that the SDK does not know. Skip an unknown tag by its size.
  - corruptNavdata: { fault: zeroSize, share: 50% }
    for: 1s
  - expect: { link: connected, navdataUnread: { below: 1s }, for: 2s }
    within: 6s
    unless: { flight: landing }
    because: An option whose size is under 4 makes a parser loop for ever. Drop that packet.
  - corruptNavdata: { fault: truncated, share: 50% }
    for: 1s
  - expect: { link: connected, navdataUnread: { below: 1s }, for: 2s }
    within: 6s
    unless: { flight: landing }
    because: Check that an option fits in what is left of the packet before reading it, and drop the packet if not.
