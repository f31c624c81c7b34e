// Machines that differ from the usual one: without ffmpeg, with a damaged file, with another runtime or another system.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { candidatePaths, isExecutableFile } from '../../../emulator/exec/namespaces/programs.ts';
import { batchFileLine, findOnWindows } from '../../../emulator/exec/processes/windows-command.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { CLI, startProgram } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { folderWith, node, runExec } from './programs.ts';

test.skipIf(!hasNamespaces)("ar-drone's getPngStream() works with no ffmpeg on PATH", async () => {
  const folder = folderWith();
  for (const name of ['unshare', 'nsenter'])
    symlinkSync(candidatePaths(name).find(isExecutableFile), join(folder, name));
  const client = node(`require('ar-drone').createClient().getPngStream().on('data', (png) => {
    console.log(png.toString('latin1', 1, 4), png.readUInt32BE(16));
    process.exit();
  });`);
  const run = await runExec(client, { before: ['env', '-u', 'FFMPEG_PATH', `PATH=${folder}`] });
  expect(run, run.stderr).toMatchObject({ status: 0, stdout: expect.stringMatching(/PNG 640\n$/) });
});

test('a damaged code cache is replaced', async () => {
  const root = folderWith({ 'package.json': readFileSync(packageFile('package.json')) });
  const bundle = join(root, 'dist', 'bundle');
  mkdirSync(bundle, { recursive: true });
  for (const name of ['ardrone-emulator.cjs', 'command.cjs']) cpSync(join(dirname(CLI), name), join(bundle, name));
  const run = () => startProgram(process.execPath, [join(bundle, 'ardrone-emulator.cjs'), '--version']).ended;
  const first = await run();
  const file = join(
    bundle,
    readdirSync(bundle).find((name) => name.endsWith('.cache')),
  );
  const damaged = readFileSync(file).fill(0, 4096, 8192);
  writeFileSync(file, damaged);
  expect(await run()).toEqual({ ...first, status: 0 });
  expect(readFileSync(file).equals(damaged)).toBe(false);
});

test.each(['exec', 'check'])('under Bun, %s says that it needs Node', async (name) => {
  const asBun = 'data:text/javascript,process.versions.bun = "1.0.0"';
  const run = startProgram(process.execPath, ['--import', asBun, CLI, name, '--', 'echo', 'ran']);
  expect(await run.ended).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/need Node.*Bun/) });
});

test.each([
  ['npm', 'C:\\Program Files\\node\\npm.cmd'],
  ['node', 'C:\\Program Files\\node\\node.exe'],
  ['tool.cmd', 'C:\\work\\tool.cmd'],
  ['./tool', 'C:\\work\\tool.cmd'],
  ['./npm', undefined],
])('on Windows, %s is %s', (program, path) => {
  const files = [
    'C:\\work\\tool.cmd',
    ...['npm', 'npm.cmd', 'node.exe'].map((name) => `C:\\Program Files\\node\\${name}`),
  ];
  const env = { PATH: 'C:\\Windows;"C:\\Program Files\\node"' };
  expect(findOnWindows(program, 'C:\\work', env, (file) => files.includes(file))).toBe(path);
});

test("a batch file's arguments are escaped for cmd.exe and for the program behind it", () => {
  expect(batchFileLine('C:\\a b\\npm.cmd', ['test', '', 'a&b', 'say "hi"', 'C:\\dir\\', '%PATH%'])).toBe(
    '"C:\\a b\\npm.cmd" test "" "a&b" "say ""hi""" "C:\\dir\\\\" ^%PATH^%',
  );
  expect(() => batchFileLine('npm.cmd', ['two\nlines'])).toThrow(/line break/);
});
