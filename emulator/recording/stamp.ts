import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { bundledFile, packageVersion } from '../../scenarios/files/package-file.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import type { Program } from './replay-types.ts';

const version = z.string().regex(/^[\w.+-]{1,64}$/, 'Give a version number.');

export const thisProgram = (): Program => ({
  release: packageVersion(),
  node: process.version,
  build: readFileSync(bundledFile('build-id.txt'), 'utf8'),
});

/** These two read the first line of a recording. */
export const formatVersionOf = (stamp: unknown): number =>
  checkValue(stamp, z.object({ version: z.int().min(1) }), 'stamp').version;

export const programOf = (stamp: unknown): Program =>
  checkValue(stamp, z.object({ release: version, node: version, build: version.optional() }), 'stamp');
