version: 1
description: Some navdata packets come with old numbers, and the client must not act on them.
caveat: >-
  One flight cannot tell whether the damaged packets changed how the client steers. "ardrone-emulator check" can, by
  flying without the fault too.
safety: [cuts-motors, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  - wait: { link: connected, streaming: navdata, navdata: [demo, full], for: 1s }
    precondition: true
    because: This scenario needs a client that reads navdata and has written general:navdata_demo.
  - expect: { readsNavdata: true }
    within: 8s
    because: The client asked for navdata, but does not read it.
  - corruptNavdata: { fault: stale, share: 50% }
    for: 1s
  - expect: { link: connected, navdataUnread: { below: 1s }, for: 2s }
    within: 6s
    unless: { flight: landing }
    because: Drop a packet whose number is lower than the last, and wait for the next.
  # Now the packets also tell of an emergency and a low battery. A client that has flown on through more of the same
  # damage, and lands now, has believed them.
  - corruptNavdata: { fault: stale, garbled: true, share: 33% }
    for: 1s
  - expect: { not: { any: [{ flight: landing }, { emergency: user }] }, for: 1.3s }
    within: 1.3s
    because: >-
      The client acted on a packet that is older than one it had. Drop a packet whose number is lower than the last,
      unless navdata has been missing for a second.
