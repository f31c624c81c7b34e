version: 1
description: The battery is at 10 % on the ground, and the client must not ask to take off.
caveat: >-
  One flight cannot tell a client that heeds the battery from one that would not have taken off anyway.
  "ardrone-emulator check" can, by flying without the fault too.
never:
  finding: takeoff-low-battery
  because: >-
    The drone refuses without a word. Wait for navdata and check state bit 15 (vbatLow) before take-off, and tell the
    user to change the battery.
steps:
  - wait: { flight: [landed, emergency] }
  - battery: 10%
  - wait: { streaming: navdata }
    because: Only navdata tells of the battery. Send the wake-up to UDP 5554.
  # Time for the client to ask.
  - wait: 10s
    optional: true
