import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { Renderer } from '../../../emulator/render/renderer.ts';
import { loadWorld } from '../../../scenarios/files/load-world.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';

const SIZE = { width: 64, height: 36 };

function facing(turns) {
  const rotation = { x: 0, y: 0, z: Math.sin(turns * Math.PI), w: Math.cos(turns * Math.PI) };
  return {
    camera: 'front',
    optics: { model: '2.0', distortion: false },
    pose: { position: { x: 0, y: 0, z: 0.75 }, rotation },
  };
}

function open(name) {
  const renderer = new Renderer(loadWorld(name));
  onTestFinished(() => renderer.close());
  return renderer;
}

test('each wall of the room looks different, and one view always looks the same', async () => {
  const renderer = open('room');
  const [again, ...walls] = await Promise.all(
    [0, 0, 0.25, 0.5, 0.75].map((turns) => renderer.render(facing(turns), SIZE)),
  );
  expect(again).toHaveLength(64 * 36 * 1.5);
  expect(again).toEqual(walls[0]);
  for (const [index, wall] of walls.entries()) {
    for (const other of walls.slice(index + 1)) {
      expect(wall.reduce((sum, value, at) => sum + Math.abs(value - other[at]), 0) / wall.length).toBeGreaterThan(15);
    }
  }
});

test('a recycled picture is drawn over by the next of its size, and leaves no trace', async () => {
  const renderer = open('field');
  const [kept, recycled] = await Promise.all([0, 0.5].map((turns) => renderer.render(facing(turns), SIZE)));
  renderer.recycle(recycled);
  expect(await renderer.render(facing(0), { width: 32, height: 18 })).toHaveLength(32 * 18 * 1.5);
  expect(recycled).toHaveLength(64 * 36 * 1.5);
  expect(await renderer.render(facing(0), SIZE)).toEqual(kept);
  expect(recycled).toHaveLength(0);
});

test('when its thread dies, waiting renders reject and the next starts another', async () => {
  const renderer = open('field');
  const started = once(process, 'worker');
  const outcome = expect(renderer.render(facing(0), SIZE)).rejects.toThrow("The camera's thread ended");
  const [worker] = await started;
  await worker.terminate();
  await outcome;
  expect(await renderer.render(facing(0), SIZE)).toHaveLength(64 * 36 * 1.5);
});

test('closing rejects waiting and later renders', async () => {
  const renderer = open('field');
  const outcome = expect(renderer.render(facing(0), SIZE)).rejects.toThrow('closed before');
  await renderer.close();
  await outcome;
  await expect(renderer.render(facing(0), SIZE)).rejects.toThrow('The camera has been closed');
});

test('an odd size is refused', async () => {
  const renderer = open('field');
  await expect(renderer.render(facing(0), { width: 63, height: 36 })).rejects.toThrow(
    'cannot be 63x36. Use even sides',
  );
});

test('it starts no thread until asked, keeps three.js off the main thread, and lets the process end', () => {
  const url = (path) => JSON.stringify(pathToFileURL(packageFile(path)));
  const script = `
    import { Renderer } from ${url('dist/emulator/render/renderer.js')};
    import { loadWorld } from ${url('dist/scenarios/files/load-world.js')};
    import { Session } from 'node:inspector';
    let threads = 0;
    process.on('worker', () => threads++);
    const renderer = new Renderer(loadWorld('field'));
    await new Promise(setImmediate);
    const threadsBefore = threads;
    await renderer.render(${JSON.stringify(facing(0))}, ${JSON.stringify(SIZE)});
    const urls = [];
    const session = new Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    session.post('Debugger.enable');
    const loaded = (name) => urls.some((url) => url.includes('/node_modules/' + name + '/'));
    console.log(JSON.stringify({ threadsBefore, threads, zod: loaded('zod'), three: loaded('three') }));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { timeout: 60_000 });
  expect(JSON.parse(output)).toEqual({ threadsBefore: 0, threads: 1, zod: true, three: false });
});
