# A browser paints this world much sooner than a built-in one.
version: 1
ground: { material: fabric }
