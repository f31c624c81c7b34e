# Every key of a version 1 world, and every material.
$schema: node_modules/ardrone-emulator/scenarios/schemas/world.json
version: 1
name: depot
ground: { material: tiles, color: "#a0a8b0" }
start: { at: [-30cm, 0.1], yaw: -10deg }
wind: { speed: 1.08 km/h, from: 200°, gusts: 0.04m/s }
walls:
  - &side { name: left, from: [-7, 7], to: [7, 7], height: 3m, thickness: 150mm, material: brick, color: "#905040" }
  - { <<: *side, name: right, from: [-7, -7], to: [7, -7], material: wallpaper }
  - { from: [7, -7], to: [7, 7], height: 2 }
boxes:
  - { name: pallet, at: [5, 4, 0.1], size: [1.2, 80 cm, 0.15], yaw: 35, slope: 6, solid: false, material: planks, color: "#c0a070" }
  - { at: [5, -4], size: [1, 1, 1] }
  - { at: [-6, 1], size: [0.3, 1, 2], material: books }
  - { at: [-6, 2], size: [0.3, 1, 2], material: panels }
  - { at: [-6, 3], size: [0.3, 1, 2], material: painting }
  - { at: [-6, 4], size: [0.3, 1, 2], material: window }
  - { at: [-6, 5], size: [0.3, 1, 2], material: rug }
  - { at: [-6, 6], size: [0.3, 1, 2], material: fabric }
cylinders:
  - { name: hedge, at: [0, 6, 0.2], radius: 40cm, height: 1.1, solid: false, material: leaves, color: "#306030" }
  - { at: [1, 6], radius: 0.2, height: 2 }
  - { at: [2, 6], radius: 0.2, height: 2, material: lamp }
  - { at: [3, 6], radius: 0.2, height: 0.1, material: grass }
gates:
  - { name: door, at: [5, 0], yaw: 15, width: 1.1, height: 1.3, sill: 0.4, thickness: 0.06, material: wood, color: "#e0c020" }
  - { at: [0, -5], material: plaster }
tags:
  - { name: pad, kind: black-roundel, at: [2, 1], yaw: 40, width: 0.3 }
  - { kind: oriented-roundel, at: [2, -1] }
  - { kind: roundel, at: [6.9, 2, 1], facing: 180 }
  - { kind: shell, color: yellow, at: [6.9, -2, 1], facing: 180 }
  - { kind: shell, at: [6.9, -3, 1], facing: 180 }
posters:
  - { name: notice, image: poster.png, at: [6.9, 0, 1.2], facing: 180, width: 0.5, height: 0.3, margin: 2cm }
  - { image: poster.png, at: [1, 2], yaw: 70, width: 0.4 }
