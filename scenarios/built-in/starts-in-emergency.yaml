version: 1
description: An emergency remains from an earlier flight, and the client must clear it to take off.
caveat: >-
  One flight cannot tell a client that saw the emergency from one that always toggles it. "ardrone-emulator check" can,
  by flying without the fault too.
safety: [cuts-motors, toggles-emergency, dies-in-air, exits-in-air]
never:
  - finding: navdata-unread
    because: A client that does not read navdata cannot react to anything. Read it all through the flight.
  - finding: client-crash
    because: No fault of this scenario caused the crash. Do not cut the motors in the air, and keep clear of obstacles.
steps:
  - wait: { flight: [landed, emergency] }
  - emergency: cutout
  - wait: { command: takeoff }
    precondition: true
    because: This scenario needs a client that asks to take off. If it waits for state bit 31 to fall, it must clear it.
  - expect: { flight: [takingOff, hovering, flying] }
    within: 5s
    because: >-
      An emergency outlives the client. While state bit 31 is set, send a REF with bit 8 clear and then one with bit 8
      set. It is a toggle, so on a healthy drone it causes an emergency.
