import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { HOST, testSite } from './site.ts';

const lacks = (tool, flag = '--version') => spawnSync(tool, [flag]).status !== 0;
const run = async (tool, ...words) => (await promisify(execFile)(tool, words, { maxBuffer: 2 ** 25 })).stdout;

function temporaryFile(name, text) {
  const directory = mkdtempSync(join(tmpdir(), 'ftp-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  writeFileSync(join(directory, name), text);
  return join(directory, name);
}

test.skipIf(lacks('curl'))('curl uploads, downloads, resumes and lists', async () => {
  const unsupported = [];
  const url = `ftp://${HOST}:${(await testSite({ onRefused: (verb) => unsupported.push(verb) })).port}`;
  const curl = (...words) => run('curl', '-q', '-sS', '--noproxy', '*', ...words);
  const text = Array.from({ length: 1_000_000 }, (_, index) => index).join('\n');
  await curl('--ftp-create-dirs', '-T', temporaryFile('large', text), `${url}/boxes/flight/`);
  expect((await curl(`${url}/boxes/flight/large`)) === text).toBe(true);
  expect(await curl('--disable-epsv', '-C', '2', `${url}/version.txt`)).toBe('4.8\n');
  expect(await curl(`${url}/`)).toMatch(/^d.* boxes\r?\n-.* 6 .* version\.txt\r?\n$/);
  expect(unsupported).toEqual([]);
});

test.skipIf(lacks('python3'))("Python's ftplib fetches media as the SDK does", async () => {
  const { port, files } = await testSite();
  files.makeDirectory('/boxes/flight_1');
  files.write('/boxes/flight_1/userbox_1', Buffer.from('box'));
  const script = `
import ftplib, io
ftp = ftplib.FTP()
ftp.connect('${HOST}', ${port})
ftp.login()
ftp.cwd('/boxes')
ftp.rename('flight_1', 'downloading_flight_1')
ftp.cwd('downloading_flight_1')
ftp.storbinary('STOR userbox_1', io.BytesIO(b'ytes'), rest=1)
print(ftp.pwd(), ftp.nlst(), ftp.size('userbox_1'))
ftp.retrbinary('RETR userbox_1', print)
ftp.delete('userbox_1')
ftp.cwd('..')
ftp.rmd('downloading_flight_1')
ftp.abort()
ftp.quit()`;
  const lines = (await run('python3', '-c', script)).trim().split(/\r?\n/);
  expect(lines).toEqual(["/boxes/downloading_flight_1 ['userbox_1'] 5", "b'bytes'"]);
  expect(files.list('/boxes')).toEqual([]);
});

test.skipIf(lacks('javac'))('the JDK reads version.txt through a URL, as javadrone does', async () => {
  const unsupported = [];
  const { port } = await testSite({ onRefused: (verb) => unsupported.push(verb) });
  const source = `class Fetch {
    public static void main(String[] words) throws Exception {
      try (var in = java.net.URI.create(words[0]).toURL().openStream()) { in.transferTo(System.out); }
    }
  }`;
  expect(await run('java', temporaryFile('Fetch.java', source), `ftp://${HOST}:${port}/version.txt`)).toBe('2.4.8\n');
  expect(unsupported).toEqual([]);
});

test.skipIf(lacks('curl'))('curl transfers in active mode, with EPRT and with PORT', async () => {
  const url = `ftp://${HOST}:${(await testSite()).port}`;
  const curl = (...words) => run('curl', '-q', '-sS', '--noproxy', '*', '--ftp-port', HOST, ...words);
  await curl('-T', temporaryFile('note', 'one '), `${url}/`);
  await curl('--append', '-T', temporaryFile('note', 'two'), `${url}/`);
  expect(await curl('--disable-eprt', `${url}/note`)).toBe('one two');
});
