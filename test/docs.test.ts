import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECK_FLAGS, EMULATOR_FLAGS, EXEC_FLAGS, REPLAY_FLAGS, VALIDATE_FLAGS } from '../emulator/cli/flags.ts';
import { EMULATOR_RULES } from '../emulator/live/options.ts';
import { CONFIG_KEYS } from '../protocol/config/keys.ts';
import { packageFile } from '../scenarios/files/package-file.ts';
import { FINDINGS } from '../scenarios/vocabulary/findings.ts';
import * as STATE from '../scenarios/vocabulary/state.ts';
import { startProgram } from './support/cli.ts';
import { code, expectGenerated, list } from './support/generated-docs.ts';
import { testEmulator } from './support/sockets.ts';

const read = (file) => readFileSync(file, 'utf8');
const pages = readdirSync(packageFile('docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => name.replaceAll('\\', '/'));

test('the page of findings lists them all', async () => {
  const ofLevel = (wanted) =>
    list(
      Object.entries(FINDINGS)
        .filter(([, { level }]) => level === wanted)
        .map(([name, { meaning, cure }]) => `**${code(name)}**: ${`${meaning} ${cure}`.replaceAll('*', '\\*')}`),
    );
  await expectGenerated('reference/findings.md', { warning: ofLevel('warning'), note: ofLevel('note') });
});

test('the configuration page lists every key', async () => {
  const versions = Object.keys(CONFIG_KEYS);
  // Where versions differ, the latest wins.
  const latest = new Map(
    Object.values(CONFIG_KEYS)
      .toReversed()
      .flat()
      .map((key) => [key.name, key]),
  );
  const keys = [...latest.keys()].sort().map((name) => latest.get(name));
  const firmwareOf = ({ name }) => {
    const having = versions.filter((version) => CONFIG_KEYS[version].some((key) => key.name === name));
    const lacking = versions.filter((version) => !having.includes(version));
    return lacking.length === 0 ? [] : lacking.length < having.length ? [`not ${lacking}`] : [`only ${having}`];
  };
  const lineOf = (key) => {
    const { name, type, access, defaultText } = key;
    const notes = [type, ...(access === 'rw-custom' ? ['needs-id'] : []), ...firmwareOf(key)];
    const value = type === 'float' || type === 'double' ? Number(defaultText) : defaultText;
    return `${`${name}=${value}`.padEnd(48)} (${notes.join(', ')})`;
  };
  const writable = keys.filter(({ access }) => access !== 'r');
  const sections = ['common', 'application', 'profile', 'session'].map((category) => [
    `### ${category === 'common' ? 'Common to all ids' : `Stored for each ${category}`}`,
    ['```', ...writable.filter((key) => key.category === category).map(lineOf), '```'].join('\n'),
  ]);
  const readOnly = keys.filter(({ access }) => access === 'r').map(({ name }) => code(name));
  await expectGenerated('reference/configuration.md', {
    keys: [...sections.flat(), '### Read-only', readOnly.join(', ')].join('\n\n'),
  });
});

test('the page of the command line lists every flag', async () => {
  const lineOf = ([name, { describe, defaultDescription }]) =>
    `${code(`--${name}`)}: ${describe}.${defaultDescription ? ` Default: ${defaultDescription}.` : ''}`;
  const told = new Set();
  const commands = {
    serve: EMULATOR_FLAGS,
    exec: EXEC_FLAGS,
    check: CHECK_FLAGS,
    validate: VALIDATE_FLAGS,
    replay: REPLAY_FLAGS,
  };
  const sections = Object.entries(commands).flatMap(([command, flags]) => {
    const own = Object.entries(flags).filter((flag) => !told.has(lineOf(flag)));
    const shared = Object.keys(flags).filter((name) => !own.some(([each]) => each === name));
    for (const flag of own) told.add(lineOf(flag));
    const others = Object.keys(EMULATOR_FLAGS).every((name) => name in flags)
      ? 'the other options of `serve`'
      : `${shared.map((name) => code(`--${name}`)).join(', ')}, as above`;
    return [
      `## Options of ${code(command)}`,
      list(own.map(lineOf)),
      ...(shared.length > 0 ? [`It also takes ${others}.`] : []),
    ];
  });
  await expectGenerated('reference/command-line.md', { flags: sections.join('\n\n') });
});

/** The members of an exported interface, each with its type and the text of its comment. */
function membersOf(file, name) {
  const [, body] = new RegExp(`^export interface ${name}\\b.*?\\{\\n(.*?)^\\}`, 'ms').exec(read(packageFile(file)));
  return [...body.matchAll(/(?:\/\*\*(.*?)\*\/\s*)?^ {2}(\w+)\??: ([^\n]*);$/gms)].map(([, comment, member, type]) => {
    expect(comment, `${name}.${member} needs a comment, which the manual shows`).toBeDefined();
    return { member, type, meaning: comment.replace(/\s*\n\s*\*?\s*/g, ' ').trim() };
  });
}

test("the library's page lists every option, and every part of the state", async () => {
  const optionsOf = (file, name) =>
    list(
      membersOf(file, name).map(({ member, meaning }) => {
        const { fallback } = EMULATOR_RULES[member];
        const isShown = typeof fallback === 'string' || typeof fallback === 'number';
        return `${code(member)}: ${meaning}${isShown ? ` Default: ${code(fallback)}.` : ''}`;
      }),
    );
  const values = {
    flight: STATE.FLIGHT_STATES,
    emergency: STATE.EMERGENCY_CAUSES,
    navdata: STATE.NAVDATA_MODES,
    streaming: STATE.STREAMS,
  };
  const state = membersOf('scenarios/vocabulary/state.ts', 'DroneState').map(
    ({ member, meaning }) =>
      `${code(member)}: ${meaning}${values[member] ? ` Values: ${values[member].map(code).join(', ')}.` : ''}`,
  );
  await expectGenerated('reference/library.md', {
    options: optionsOf('emulator/core/options.ts', 'SimulationOptions'),
    'emulator-options': optionsOf('emulator/live/options.ts', 'EmulatorOptions'),
    state: list(state),
  });
});

test("the manual's index, docs/README.md, lists every page", () => {
  const index = read(packageFile('docs/README.md'));
  expect(pages.filter((page) => page !== 'README.md' && !index.includes(`(${page})`))).toEqual([]);
});

test('every link leads to a file, and to a heading if it names one', () => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [packageFile('README.md'), ...pages.map((page) => packageFile('docs', page))].flatMap((file) =>
    [...read(file).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(file), path) : file;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : [`${file}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('the guides together stay under 8,000 words', () => {
  const guides = pages.filter((page) => page.startsWith('guides/')).map((page) => read(packageFile('docs', page)));
  expect(guides.join('\n').match(/\S+/g).length).toBeLessThan(8000);
});

// The example uses the drone's own port numbers, so it needs an address to itself. Only Linux has spare ones.
test.skipIf(process.platform !== 'linux')('the example flight climbs, turns and lands', async () => {
  const { host, drone } = await testEmulator({ host: '127.0.7.1', portOffset: 0 });
  const env = { ...process.env, DEFAULT_DRONE_IP: host };
  const { status, stdout } = await startProgram(process.execPath, [packageFile('docs/examples/fly.cjs')], { env })
    .ended;
  expect([status, drone.state.flight]).toEqual([0, 'landed']);
  expect(stdout).toMatch(/clockwise: 1\.\d+ m up, heading \d\d/);
});
