// Two clients that take opposite views of trouble, and are both safe. Any problem that is found in them is a false alarm.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { folderWith, offline } from '../emulator/cli/programs.ts';
import { allowConcurrentPrograms, CLI } from '../support/cli.ts';
import { hasVirtualClock } from '../support/virtual-clock.ts';
import { CLIENTS, GO_ENV } from '../virtual-clock/clients.mjs';

allowConcurrentPrograms();

const CAREFUL_CLIENTS = [
  { source: 'timid.c', compiler: ['cc', '-O2'], isAvailable: CLIENTS.C.isAvailable },
  { source: 'persistent.go', compiler: ['go', 'build'], isAvailable: CLIENTS['Go, static'].isAvailable },
];

describe.skipIf(!hasVirtualClock)('check finds no problem', { timeout: 300_000 }, () => {
  for (const { source, compiler, isAvailable } of CAREFUL_CLIENTS) {
    const [program, ...flags] = compiler;
    test.skipIf(!isAvailable)(`in ${source}, which needs ${program}`, async () => {
      const cwd = folderWith();
      const client = join(cwd, 'client');
      execFileSync(program, [...flags, '-o', client, packageFile(`test/check/careful/${source}`)], { env: GO_ENV });
      const check = ['check', '--flights', '20', '--jobs', '1', '--json', '--', client];
      const { status, stdout } = await offline([process.execPath, CLI, ...check], { cwd }).ended;
      const { problems, handles } = JSON.parse(stdout);
      expect(problems).toEqual([]);
      expect(handles).toContain('lost navdata');
      expect(status).toBe(0);
    });
  }
});
