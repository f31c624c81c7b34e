import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Box3, Quaternion, Vector3 } from 'three';
import { afterAll, expect, test } from 'vitest';
import { loadWorld } from '../../scenarios/files/load-world.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { withMoved } from '../../scenarios/world-model/moves.ts';
import { solidsOf, tagsOf } from '../../scenarios/world-model/shapes.ts';

const folder = mkdtempSync(join(tmpdir(), 'worlds-'));
const file = join(folder, 'yard.yaml');
afterAll(() => rmSync(folder, { recursive: true }));

function load(text) {
  writeFileSync(file, text);
  return loadWorld(file);
}

const rotationOf = ({ pose: { rotation } }) => new Quaternion(rotation.x, rotation.y, rotation.z, rotation.w);
const near = (x, y, z) => ({ x: expect.closeTo(x), y: expect.closeTo(y), z: expect.closeTo(z) });

test('the room leaves 3 m free all round the start, up to its ceiling', () => {
  const solids = solidsOf(loadWorld('room'));
  expect(solids.length).toBeGreaterThan(20);
  for (const solid of solids) {
    const size = solid.sizeM ?? { x: 2 * solid.radiusM, y: 2 * solid.radiusM, z: solid.heightM };
    const box = new Box3().setFromCenterAndSize(new Vector3(), size);
    const start = new Vector3().sub(solid.pose.position).applyQuaternion(rotationOf(solid).invert());
    expect(box.distanceToPoint(start)).toBeGreaterThan(3);
    if (solid.pose.position.z < 3) expect(box.distanceToPoint(start.setZ(0))).toBeGreaterThan(3);
  }
});

test('the field has nothing to hit', () => {
  expect(solidsOf(loadWorld('field'))).toEqual([]);
});

test('a loaded world cannot be changed under the next caller', () => {
  expect(() => Object.assign(loadWorld('room').start.position, { x: 2 })).toThrow(/read only/);
  expect(loadWorld('room').start).toEqual({ position: { x: 0, y: 0, z: 0 }, yawRad: 0 });
});

test('a file becomes solids about their centres, with yaw clockwise', () => {
  const world = load(`
    version: 1
    start: { at: [1, 2], yaw: 90 }
    walls: [{ from: [1, 1], to: [4, 5], height: 2 }]
    boxes:
      - { at: [1, 2, 3], size: [4, 5, 6], yaw: 90 }
      - { at: [0, 0], size: [1, 1, 1], solid: false }
    cylinders: [{ at: [7, 8], radius: 0.5, height: 3 }]`);
  expect(world).toMatchObject({ name: 'yard', start: { position: { x: 1, y: 2, z: 0 }, yawRad: Math.PI / 2 } });
  const [wall, box, cylinder, ...rest] = solidsOf(world);
  expect(new Vector3(wall.sizeM.x / 2).applyQuaternion(rotationOf(wall)).add(wall.pose.position)).toMatchObject(
    near(4, 5, 1),
  );
  expect(new Vector3(1).applyQuaternion(rotationOf(box))).toMatchObject(near(0, -1, 0));
  expect(box.pose.position).toEqual({ x: 1, y: 2, z: 6 });
  expect(cylinder).toMatchObject({ radiusM: 0.5, heightM: 3, pose: { position: { x: 7, y: 8, z: 1.5 } } });
  expect(rest).toEqual([]);
});

test.each([
  ['', ':1: the file is empty. Give keys and values.'],
  ['name: x', ':1: version is missing. Write "version: 1"'],
  ['name: x\nversion: 2', ':2: version cannot be 2. Write "version: 1"'],
  ['version: 1\nversion: 1', ':2: version is a duplicate key. Keep only one'],
  ['version: 1\nground: *lawn', ':2: *lawn refers to nothing. Write &lawn'],
  ['version: 1\n\nboxs: []', ':3: boxs is not a known key. Did you mean boxes? The keys here are version, name,'],
  ['version: 1\nground: grass', ':2: ground cannot be "grass". Give keys and values, as in { material: grass }.'],
  ['version: 1\nground: lava', ':2: ground cannot be "lava". Give keys and values. The keys here are material, color.'],
  ['version: 1\nwind: 5', ':2: wind cannot be 5. Give keys and values, as in { speed: 5 }.'],
  [
    'version: 1\nground:\n  material: lava',
    ':3: ground.material cannot be "lava". Did you mean lamp? Use one of plaster, brick,',
  ],
  ['version: 1\nground:\n  color: #ff0000', ':3: ground.color is empty. Write six hex digits in quotes'],
  ['version: 1\nboxes:\n  - at: [0, 0]', ':3: boxes[0].size is missing. Write [x, y, z] in metres.'],
  [
    'version: 1\nboxes:\n  - at: [0, 0]\n    size: [1, -1, 1]',
    ':4: boxes[0].size[1] cannot be -1. Use at least 0.001.',
  ],
  ['version: 1\nstart: { yaw: .nan }', ':2: start.yaw cannot be NaN. Give a number.'],
  ['version: 1\nstart: &loop { yaw: *loop }', ':2: *loop is inside the value that it names.'],
  [
    'version: 1\ntags: [{ kind: rondel, at: [0, 0] }]',
    ':2: tags[0].kind cannot be "rondel". Did you mean roundel? Use one of roundel, oriented-roundel, black-roundel, shell.',
  ],
  [
    'version: 1\ntags: [{ kind: roundel, color: blue, at: [0, 0] }]',
    ':2: tags[0].color cannot be "blue". Only a shell',
  ],
  ['version: 1\ntags: [{ kind: shell, at: [0, 0], facing: 0 }]', ':2: tags[0].at is not valid. Its middle would be in'],
  [
    'version: 1\ntags: [{ kind: shell, at: [0, 0, 1], facing: 0, yaw: 0 }]',
    ':2: tags[0].facing cannot be 0. Give either',
  ],
  [
    'version: 1\ngates: [{ name: a, at: [0, 0] }]\ntags: [{ name: a, kind: shell, at: [0, 0] }]',
    ':3: tags[0].name cannot be "a". gates[0] has that name too.',
  ],
  ['version: 1\nstart: { at: [0, 0, -1] }', ':2: start is not valid. Start on or above the ground'],
  [
    'version: 1\nwalls:\n  - { from: [1, 1], to: [1, 1], height: 2 }',
    ':3: walls[0] is not valid. Give "from" and "to"',
  ],
])('%j is refused with its line, cause and cure', (text, message) => {
  expect(() => load(text)).toThrow(UsageError);
  expect(() => load(text)).toThrow(file + message);
});

test('a name that is no world, and a folder, are refused', () => {
  expect(() => loadWorld('rooom')).toThrow(
    '"rooom" is neither built in nor a file. Did you mean room? Use room, field, course, or the path',
  );
  expect(() => loadWorld(folder)).toThrow(`${folder}: this is a folder.`);
});

test('a world may hold 2000 things and 200 finishes, and no more', () => {
  const gates = (count) => `version: 1\ngates:\n- &gate { at: [0, 0] }\n${'- *gate\n'.repeat(count - 1)}`;
  expect(load(gates(2000)).gates).toHaveLength(2000);
  expect(() => load(gates(2001))).toThrow(':2003: gates[2000] is not valid. A world holds at most 2000 things.');
  const colored = Array.from({ length: 201 }, (_, index) => ({ at: [0, 0], color: `#${100000 + index}` }));
  expect(() => load(JSON.stringify({ version: 1, gates: colored }))).toThrow(
    'gates[200] is not valid. A world holds at most 200 different',
  );
});

test('a tag lies pointing along its yaw, or stands pointing up', () => {
  const [lying, upright] = tagsOf(
    load(`
    version: 1
    tags:
      - { kind: roundel, at: [1, 2], yaw: 90 }
      - { name: enemy, kind: shell, at: [3, 4, 1], facing: -90 }`),
  );
  const axes = (tag) =>
    [new Vector3(1, 0, 0), new Vector3(0, 0, 1)].map((axis) => axis.applyQuaternion(rotationOf(tag)));
  expect(lying).toMatchObject({
    name: 'tags[0]',
    widthM: 0.2,
    heightM: 0.2,
    pose: { position: { x: 1, y: 2, z: 0.004 } },
  });
  expect(axes(lying)).toMatchObject([near(0, -1, 0), near(0, 0, 1)]);
  expect(upright).toMatchObject({ name: 'enemy', color: 'green', pose: { position: { x: 3, y: 4.004, z: 1 } } });
  expect(axes(upright)).toMatchObject([near(0, 0, 1), near(0, 1, 0)]);
});

test('a gate is solid all round its opening, and open along its yaw', () => {
  const bars = solidsOf(load('version: 1\ngates: [{ at: [1, 2], yaw: 30, width: 2, height: 1, sill: 0.5 }]'));
  const isSolid = (leftM, z) =>
    bars.some((bar) => {
      const point = new Vector3(0, leftM, z)
        .applyAxisAngle(new Vector3(0, 0, 1), -Math.PI / 6)
        .add({ x: 1, y: 2, z: 0 });
      point.sub(bar.pose.position).applyQuaternion(rotationOf(bar).invert());
      return new Box3().setFromCenterAndSize(new Vector3(), bar.sizeM).containsPoint(point);
    });
  expect([-1.01, -0.99, 0.99, 1.01].map((leftM) => isSolid(leftM, 1))).toEqual([true, false, false, true]);
  expect([0.49, 0.51, 1.49, 1.51].map((z) => isSolid(0, z))).toEqual([true, false, false, true]);
});

test('moving a thing gives the world that a file with it there would, and leaves the first alone', () => {
  const at = (box, tag) =>
    load(`version: 1\nboxes: [{ name: crate, size: [1, 1, 1], ${box} }]\ntags: [{ name: enemy, kind: shell, ${tag} }]`);
  const world = at('at: [0, 0], yaw: 5', 'at: [0, 0, 1], facing: 0');
  const before = structuredClone(world);
  const moved = withMoved(withMoved(world, 'crate', { at: [1, 2, 3] }), 'enemy', { at: [4, 5], yaw: 90 });
  expect(moved).toEqual(at('at: [1, 2, 3], yaw: 5', 'at: [4, 5, 1], facing: 90'));
  expect(world).toEqual(before);
});

test.each([
  ['course', 'crat', {}, /named "crat"\. Did you mean crate\? The names are/],
  ['field', 'crate', {}, 'Give it a "name" in the world file.'],
  ['course', 'crate', { at: [0, Number.NaN] }, 'move.at[1] cannot be NaN.'],
  ['course', 'pylon-1', { yaw: 5 }, 'is a cylinder, which has no yaw.'],
])('in %s, moving %s by %j is refused', (world, name, move, message) => {
  expect(() => withMoved(loadWorld(world), name, move)).toThrow(message);
});
