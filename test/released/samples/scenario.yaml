# Every key, action and condition of a version 1 scenario. Drone 1 is flown; drone 2 takes the faults that end a flight.
$schema: node_modules/ardrone-emulator/scenarios/schemas/scenario.json
version: 1
name: depot-round
description: Every key, action and condition.
world: world.yaml
seed: 23
drones: 2
drone:
  firmware: 2.4.8
  hull: outdoor
  battery: 70%
  set: { general:ardrone_name: porter, control:altitude_max: 2600 }
always:
  - { inside: { x: [-4, 4], y: [-4m, 400cm], z: [-1, 3] }, because: Stay in the depot. }
never: { finding: trim-in-flight, because: Trim on the ground. }
steps:
  - expect: { powered: true, crashed: false, emergency: false, flight: landed, battery: { above: 65, below: 75% } }
  - loseCommand: { matching: { config: general:navdata_demo, value: true }, times: 2 }
  - wait: { command: { config: general:navdata_demo, value: true }, navdata: [demo, full], streaming: navdata }
    within: 2s
  - expect: { link: connected, acknowledged: true, config: { general:ardrone_name: porter } }
    within: 500ms
  - { withholdAck: true, for: 100ms }
  - loseCommand: takeoff
  - { drone: 2, emergency: motor, for: 300ms }
  - { drone: 2, expect: { emergency: motor }, within: 100ms }
  - { drone: 2, cutout: true, for: 100ms }
  - { drone: 2, softwareFault: true, for: 100ms }
  - { drone: 2, motor: { number: 3, power: 60% } }
  - { drone: 2, sensor: { name: gyro, fault: bias, size: 3, axis: y } }
  - { drone: 2, link: { blackout: true } }
  - { drone: 2, place: { at: [-2, 2, 0.8], yaw: 120, roll: 20deg, pitch: -10°, hold: true } }
  - { drone: 2, expect: { tilt: { above: 15, below: 30 }, heading: { above: 110, below: 130 }, near: { at: [-2, 2, 0.8], within: 15cm } }, within: 1s }
  - { drone: 2, undo: all }
  - { drone: 2, reboot: true }
  - wait: { event: flight, command: takeoff }
    within: 0.1min
    because: The client must take off.
  - wait: { flight: [hovering, flying], altitude: { above: 50cm, below: 2 }, speed: { above: 0, below: 3.6km/h }, for: 200ms }
    within: 10s
  - { batteryDrain: 30, for: 1s }
  - usbKey: true
  - { stateBits: { tooMuchWind: true }, for: 500ms }
  - { expect: { stateBits: { tooMuchWind: true, vbatLow: false } }, within: 100ms }
  - { sensor: { name: sonar, fault: noise, size: 0.02 }, for: 1s }
  - { wind: { speed: 0.8, from: 45, gusts: 0.2 }, for: 1s }
  - gust: { speed: 1.5m/s, from: 300 }
  - shove: [0.2, -0.2, 0.1]
  - move: { name: pad, at: [0.5, 0.5], yaw: 10 }
  - link: { direction: down, port: navdata, loss: 20%, burst: 3, latency: 15ms, jitter: 5ms, reorder: 10%, duplicate: 10%, bandwidth: 800kbit/s }
  - { tcp: { fault: slice, port: control, bytes: 64 }, for: 500ms }
  - { corruptNavdata: { fault: checksum, share: 30% }, for: 500ms }
  - { corruptNavdata: zeroSize, for: 100ms }
  - { corruptVideo: 10%, for: 500ms }
  - clockOffset: 2s
  - wait: 1s
  - undo: link
  - expect: { any: [{ command: hover }, { command: move }], not: { flight: emergency } }
    within: 1s
  - battery: 12%
  - expect: { command: land }
    within: 1s
  - wait: { flight: landed }
  - { wait: 1h, optional: true }
