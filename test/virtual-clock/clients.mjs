// One mission in five languages, for the tests and benchmarks of the virtual clock.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = (name) => fileURLToPath(new URL(`clients/${name}`, import.meta.url));
const has = (program, flag = '--version') => spawnSync(program, [flag]).status === 0;

/** The interpreter itself. A version manager's wrapper script would add its own start to every run. */
const python = spawnSync('python3', ['-c', 'import sys; print(sys.executable, end="")'], { encoding: 'utf8' }).stdout;

/** The cache outlasts the test, because compiling Go's standard library takes far longer than a flight. */
export const GO_ENV = {
  GOCACHE: fileURLToPath(new URL('../../dist/go-cache', import.meta.url)),
  ...process.env,
  CGO_ENABLED: '0',
};

const inPython = (...mode) => ({
  isAvailable: Boolean(python),
  build: (_, seconds) => [python, source('fly.py'), `${seconds}`, ...mode],
});

/** `build` compiles the client into a folder if it has to, and gives the command for a flight of that many seconds. */
export const CLIENTS = {
  'Python on two threads': inPython(),
  C: {
    isAvailable: has('cc'),
    build(folder, seconds) {
      execFileSync('cc', ['-O2', '-pthread', '-o', join(folder, 'fly-c'), source('fly.c')]);
      return [join(folder, 'fly-c'), `${seconds}`];
    },
  },
  'ar-drone on Node': { isAvailable: true, build: (_, seconds) => [process.execPath, source('fly.cjs'), `${seconds}`] },
  'Go, static': {
    isAvailable: has('go', 'version'),
    build(folder, seconds) {
      execFileSync('go', ['build', '-o', join(folder, 'fly-go'), source('fly.go')], { env: GO_ENV });
      return [join(folder, 'fly-go'), `${seconds}`];
    },
  },
  Java: {
    isAvailable: has('javac'),
    build(folder, seconds) {
      execFileSync('javac', ['-d', folder, source('Fly.java')]);
      return ['java', '-cp', folder, 'Fly', `${seconds}`];
    },
  },
  'Python with full navdata': inPython('full'),
  'Python with 360p video': inPython('video'),
};
