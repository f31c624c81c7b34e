version: 1
ground: { material: fabric, color: "#20c020" }
boxes:
  - { name: box, at: [2, 0], size: [0.2, 2, 2], material: plaster, color: "#d02020" }
