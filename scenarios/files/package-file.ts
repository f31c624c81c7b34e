import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's root folder. This module can run from the source, from the compiled dist, or from dist/bundle. */
const ROOT = dirname(fileURLToPath(import.meta.url)).replace(/[/\\](dist[/\\])?(scenarios[/\\]files|bundle)$/, '');

/** The path of a file of this package. */
export const packageFile = (...parts: string[]): string => join(ROOT, ...parts);

/** The path of a file that build.mjs makes. */
export const bundledFile = (...parts: string[]): string => packageFile('dist', 'bundle', ...parts);

export const packageVersion = (): string => JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;
