import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CONFIG_KEYS, decodeDump, decodeIdList } from '../../protocol/index.ts';
import { ftpClient, HOST } from '../emulator/services/ftp/site.ts';
import { runCli, startCli } from '../support/cli.ts';
import { call } from '../support/http.ts';
import { scratchFolder } from '../support/scratch.ts';
import { eventually, tcpClient, udpClient } from '../support/sockets.ts';

const ESCAPES = '\x1b[2J\x1b]0;title\x07\x9b2J\x85\x7f\b';
const MARKUP = "=cmd|'x'!A1,]]></failure><evil a='&'/>";
const HOSTILE = `${MARKUP}${ESCAPES}`;
const UNSAFE = /(?!\n)[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

function expectPlain(texts) {
  for (const [name, text] of Object.entries(texts)) expect(text.match(UNSAFE), name).toBeNull();
}

const SCENARIO = {
  version: 1,
  world: 'field',
  steps: [
    { wait: { command: 'takeoff' } },
    { expect: { config: { 'general:ardrone_name': 'Ada' } }, because: `${HOSTILE}\u202e` },
  ],
};

async function sendHostileText({ ports, url }) {
  const control = await tcpClient(HOST, ports.control);
  const { send } = await udpClient(HOST, ports.at);
  for (const command of [
    `CONFIG=1,"general:ardrone_name","${HOSTILE}"`,
    'CONFIG=1,"network:ssid_single_player","a\nforged:key = 1"',
    `CONFIG=1,"${HOSTILE}","1"`,
    `CONFIG=1,"control:altitude_max","${HOSTILE}"`,
    'CONFIG=1,"userbox:userbox_cmd","1,../../outside"',
    'CONFIG=1,"custom:session_id","../../x"',
    'CONFIG=1,"custom:session_id","aaaa0001"',
    `CONFIG_IDS=1,"${HOSTILE}","b","c"\rAT*CONFIG=1,"control:outdoor","TRUE"`,
    `CONFIG_IDS=1,"aaaa0001","00000000","00000000"\rAT*CONFIG=1,"custom:session_desc","${HOSTILE}"`,
    HOSTILE,
    'CTRL=1,5,0\rAT*CTRL=1,4,0\rAT*CTRL=1,5,0\rAT*CTRL=1,6,0',
  ]) {
    await send(`AT*${command}\r`);
  }
  await eventually(() => expect(control.bytes().filter((byte) => byte === 0)).toHaveLength(2));
  const dump = decodeDump(control.bytes());
  expect([...dump.keys()]).toEqual(CONFIG_KEYS['2.4.8'].map(({ name }) => name));
  expect(dump.get('general:ardrone_name')).toContain(MARKUP);
  expect(decodeIdList(control.bytes().subarray(control.bytes().indexOf(0) + 1)).session).toHaveLength(1);

  const ftp = await ftpClient(ports.mediaFtp);
  for (const character of '\x1b\x9b\t\u2028\u202e') expect(await ftp.ask(`MKD a${character}b`)).toMatch(/^550 /);
  expect(await ftp.ask(ESCAPES)).toMatch(/^500 /);
  const name = '"$(x)" <a> ..\\é';
  (await ftp.data()).socket.end('content');
  await ftp.ask(`STOR ../../${name}`);
  expect(await ftp.reply()).toMatch(/^226 /);
  const listing = await ftp.data();
  await ftp.ask('NLST /..');
  await eventually(() => expect(String(listing.bytes()).split('\r\n')).toContain(name));

  const answers = {};
  for (const path of ['config', 'commands', 'events', 'findings', encodeURIComponent(HOSTILE)]) {
    answers[path] = String((await call(`${url}/api/${path}`)).bytes);
  }
  expectPlain({ ...answers, replies: ftp.lines().join('\n') });
  // A program gets the very text.
  expect(JSON.parse(answers.commands)[0].value).toBe(HOSTILE);
  await send('AT*REF=1,290718208\r');
}

/** From the welcome for a person. */
function addressesIn(text) {
  const [, at, control, mediaFtp, url] =
    /commands UDP (\d+).*configuration TCP (\d+), FTP \d+ and (\d+).* at (http\S+)\n/s.exec(text);
  return { ports: { at: Number(at), control: Number(control), mediaFtp: Number(mediaFtp) }, url };
}

test.each([
  ['a person', [], 'report.xml', addressesIn],
  ['a program', ['--json'], 'report.json', (text) => JSON.parse(text.split('\n')[0])],
])("a client's text stays text in all that is written for %s", async (_, flags, report, readReady) => {
  const cwd = scratchFolder();
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  writeFileSync(
    join(cwd, 'a.json'),
    JSON.stringify(SCENARIO).replace(/[\x7f-\x9f]/g, (each) => `\\u00${each.charCodeAt(0).toString(16)}`),
  );
  const files = ['--scenario', 'a.json', '--report', report, '--record', 'a.rec', '--state-dir', 'state'];
  const cli = startCli(['--port-offset', 'auto', '--http-port', '0', '--strict', ...files, ...flags], { cwd });
  await sendHostileText(await eventually(() => readReady(cli.output.stdout)));
  const { status, stdout, stderr } = await cli.ended;
  expect(status).toBe(1);
  expect(stdout).toContain(`but general:ardrone_name is ${MARKUP}[2J]0;title\\`);

  const replayed = await runCli(['replay', 'a.rec', '--csv', 'a.csv', ...flags], { cwd });
  expect(replayed.status).toBe(0);
  expect(read('a.csv')).toMatch(/^([-\w.,]+\n)+$/);
  expect(readdirSync(cwd, { recursive: true }).sort()).toEqual(
    ['a.csv', 'a.json', 'a.rec', report, 'state', join('state', 'config.json'), join('state', 'media.json')].sort(),
  );
  const written = Object.fromEntries(
    [report, 'state/config.json', 'state/media.json'].map((name) => [name, read(name)]),
  );
  expectPlain({ stdout, stderr, replayed: replayed.stdout, ...written });
  if (report.endsWith('.json'))
    expect(JSON.parse(read(report)).checks[1].failure.details[0]).toBe(SCENARIO.steps[1].because);
  else {
    expect(read(report)).toContain("]]&gt;&lt;/failure&gt;&lt;evil a='&amp;'/&gt;");
    expect(read(report)).not.toMatch(/<evil|]]>/);
  }
});

test.skipIf(process.platform === 'win32')("a file's name and content stay text", async () => {
  const cwd = scratchFolder();
  const contents = ['version: 1', 'version: "\\x9b2J"', 'version: 1\nworld: "\\e[2J"\nsteps: [wait: 1s]', '\x07'];
  const names = contents.map((_, index) => `${index}${ESCAPES}\nforged.yaml`);
  for (const [index, name] of names.entries()) writeFileSync(join(cwd, name), contents[index]);
  const { stdout, stderr } = await runCli(['validate', ...names, `missing${names[0]}`], { cwd });
  expectPlain({ stdout, stderr });
  const lines = `${stdout}${stderr}`.trimEnd().split('\n');
  expect(lines).toEqual(Array(5).fill(expect.stringMatching(/\\x1b\[2J.*\\nforged\.yaml/)));
});
