import { describe, expect, test } from 'vitest';
import { PER_STEP, SHELL_LIMITS } from '../../../../emulator/firmware/shell/limits.ts';
import { createSimulation } from '../../../../emulator/index.ts';
import { expectGenerated } from '../../../support/generated-docs.ts';
import { openShell } from '../../../support/shell.ts';

describe('the terminal', () => {
  test.each([
    ['2.4.8', ''],
    ['1.7.4', '2011-08-30 12:00:29 CEST'],
  ])('of firmware %s greets without a login', (firmware, built) => {
    expect(openShell(createSimulation({ firmware })).shown).toBe(
      `\r\n\r\nBusyBox v1.14.0 (${built}) built-in shell (ash)\r\nEnter 'help' for a list of built-in commands.\r\n\r\n# `,
    );
  });

  test.each(['\n', '\r\n', '\r\0', '\r'])(
    'echoes a line that ends in %j with CR LF, even if it comes byte by byte',
    (end) => {
      const shell = openShell();
      shell.take();
      for (const key of `echo a${end}echo b${end}`) shell.type(key);
      expect(shell.take()).toBe('echo a\r\na\r\n# echo b\r\nb\r\n# ');
    },
  );

  test('erases, ignores arrow keys, and asks for the rest of a command', () => {
    const shell = openShell();
    shell.take();
    shell.type('x\x15echo "ax\x7f\x1b[A\nb"\n');
    expect(shell.take()).toBe('x\b \becho "ax\b \b\r\n> b"\r\na\r\nb\r\n# ');
  });

  test('Ctrl-C ends a command but not the shell, and Ctrl-D ends input', () => {
    const shell = openShell();
    shell.type('sleep 100; echo never\n');
    shell.take();
    shell.type('\x03');
    expect(shell.take()).toBe('^C\r\n# ');
    shell.type('cat > /tmp/f\ntyped\n\x04');
    expect(shell.run('cat /tmp/f')).toBe('typed\n');
    expect(shell.hasEnded).toBe(false);
    shell.type('\x04');
    expect(shell.hasEnded).toBe(true);
  });

  test('sleep and & run on simulated time', () => {
    const shell = openShell();
    shell.run('{ sleep 2; echo late; } &');
    expect(shell.sim.timeMs).toBe(0);
    expect(shell.run('sleep 1; echo early')).toBe('early\n');
    shell.sim.advance(990);
    expect(shell.take()).toBe('');
    shell.sim.advance(15);
    expect(shell.take()).toBe('late\r\n');
  });

  test('what was typed runs after the connection has closed, but only a job in the background runs for ever', () => {
    const shell = openShell();
    shell.type('sleep 999 &\nsleep 1\ntouch /tmp/ran; sleep 888\n');
    shell.close();
    shell.sim.advance(SHELL_LIMITS.afterCloseMs + 10);
    expect(shell.hasEnded).toBe(true);
    expect(openShell(shell.sim).run('ls /tmp; ps | grep -o "sleep.*"')).toBe('ran\nsleep 999\n');
  });
});

describe('what the shell cannot do gets an error and a finding', () => {
  test.each([
    ['tar xf a', '/bin/sh: tar: not found', 'shell-unsupported'],
    ['ls -Z', "ls: invalid option -- 'Z'", 'shell-unsupported'],
    ['echo a | sed y/a/b/', 'sed: unsupported command y', 'shell-unsupported'],
    ["awk 'BEGIN { x = 1 }'", 'awk: only print, sub and gsub of fields are supported', 'shell-unsupported'],
    ['echo a 3> f', '/bin/sh: 3: Bad file descriptor', 'shell-unsupported'],
    ['cat /proc/cpuinfo', "cat: can't open '/proc/cpuinfo': No such file or directory", 'shell-unsupported'],
    ['printf "\\177ELF" > p; chmod +x p; ./p', '/bin/sh: ./p: Exec format error', 'shell-unsupported'],
    ['echo true > s; ./s', '/bin/sh: ./s: Permission denied', 'shell-error'],
    ['echo "#!/bin/bash" > s; chmod +x s; ./s', '/bin/sh: ./s: not found', 'shell-error'],
    ['echo a; done', '/bin/sh: syntax error: unexpected "done"', 'shell-error'],
  ])('%s', (command, message, code) => {
    const shell = openShell();
    expect(shell.run(command)).toBe(`${message}\n`);
    expect(shell.findings).toEqual([code]);
  });

  test("the host's files are out of reach", () => {
    expect(openShell().run(`cat ../../..${process.execPath} /etc/passwd 2>&1 | grep -c 'No such file'`)).toBe('2\n');
  });
});

describe('limits', () => {
  test('are in the manual', () => {
    const size = (bytes) => (bytes >= 2 ** 20 ? `${bytes / 2 ** 20} MiB` : `${bytes / 1024} KiB`);
    const limits = SHELL_LIMITS;
    const lines = [
      `A line may have ${size(limits.lineBytes)}, a script ${size(limits.scriptBytes)}, and input that is typed ahead ${size(limits.typedAheadBytes)}.`,
      `A command's output, a pipe, or a file that is read as text may have ${size(limits.textBytes)}.`,
      `A command's arguments, a shell's variables and its functions may have ${size(limits.argumentBytes)} each.`,
      `There may be ${limits.processes} processes, ${limits.nesting} levels of nesting, and ${limits.patternStates} parts in a regular expression.`,
      `A command may take ${limits.steps.toLocaleString('en')} steps without a \`sleep\`. A step is one simple command, or ${PER_STEP.textBytes} bytes of text.`,
      `After ${limits.burstSteps} steps at once, the shell slows to ${limits.stepsPerTick * 200} for each simulated second.`,
      `A command in the foreground goes on for ${limits.afterCloseMs / 1000} s after its connection has closed.`,
      `\`/tmp\` holds ${size(limits.temporaryBytes)}, and the other files outside FTP hold ${size(limits.systemBytes)}.`,
    ];
    return expectGenerated('reference/limits.md', { shell: lines.map((line) => `- ${line}`).join('\n') });
  });

  test.each([
    ['while true; do :; done', 'steps without a sleep'],
    ['seq 1 0 2 > /dev/null', 'steps without a sleep'],
    ['f() { f; }; f', 'levels of nesting'],
    [`${'('.repeat(100)}true${')'.repeat(100)}`, 'levels of nesting'],
    ["x='eval $x'; eval $x", 'levels of nesting'],
    ['echo ./s > s; chmod +x s; ./s', 'processes'],
    ['x=a; while true; do x=$x$x; done', 'bytes of'],
    ['printf %9999s a > f; while true; do cat f f > g; mv g f; done', 'bytes of output'],
    ["echo a | grep -E '((a{99}){99}){99}'", 'parts in a pattern'],
    [`echo ${'a'.repeat(5000)}`, 'bytes in a line'],
  ])('%s', (command, limit) => {
    const shell = openShell();
    expect(shell.run(command)).toMatch(new RegExp(`stopped by the emulator: more than \\d+ ${limit}`));
    expect(shell.findings).toEqual(['shell-limit']);
    expect(shell.run('echo alive')).toContain('alive\n');
  });

  test('a pattern that makes other matchers backtrack for years is quick', () => {
    expect(openShell().run(`echo ${'a'.repeat(80)} | grep -cE '(a*)*(a|aa)+b'`)).toBe('0\n');
  });

  test('a loop that sleeps may run for ever, and a busy one takes simulated time', () => {
    const shell = openShell();
    expect(shell.run('for i in $(seq 30); do for j in $(seq 400); do :; done; usleep 1; done; echo $i')).toBe('30\n');
    expect(shell.sim.timeMs).toBeGreaterThan(10_000);
  });

  test('a shell that fills the table of processes keeps others out until they have ended', () => {
    const shell = openShell();
    shell.type('for i in $(seq 99); do sleep 1 & sleep 0.01; done\n');
    shell.sim.advance(600);
    expect(shell.findings).toEqual(['shell-limit']);
    while (!openShell(shell.sim).hasEnded);
    shell.sim.advance(1500);
    expect(openShell(shell.sim).hasEnded).toBe(false);
  });

  test('a full /tmp refuses more, and keeps what it has', () => {
    const shell = openShell();
    shell.drone.io.flash.media.write('/big', new Uint8Array(5 * 2 ** 20));
    expect(shell.run('cp /data/video/big /tmp/a; mv /data/video/big /tmp/b; ls /tmp /data/video')).toBe(
      "mv: can't rename '/data/video/big': No space left on device\n/data/video:\nbig\nboxes\n\n/tmp:\na\n",
    );
  });

  test('nothing runs that was typed after input had to be dropped', () => {
    const shell = openShell();
    shell.type('sleep 1\n');
    shell.type('#'.repeat(SHELL_LIMITS.typedAheadBytes + 1));
    shell.type('\necho ran\n');
    shell.sim.advance(1100);
    expect(shell.take()).not.toContain('ran');
    expect(shell).toMatchObject({ hasEnded: true, findings: ['shell-limit'] });
  });
});
