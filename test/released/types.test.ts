import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { here, PACKAGE, readText, require, runProgram, scratch } from './support.ts';

const PRELUDE = `import * as main from 'ardrone-emulator';
import * as protocol from 'ardrone-emulator/protocol';
import * as vitest from 'ardrone-emulator/vitest';
import type { Matchers } from 'vitest';
type Member<T, K> = T extends unknown ? (K extends keyof T ? T[K] : never) : never;
type Item<T> = T extends readonly unknown[] ? T[number] : never;
type Arguments<T> = T extends (...all: infer A) => unknown ? A : T extends new (...all: infer A) => unknown ? A : never;
type Argument<T, N extends number> = Arguments<T>[N];
type Result<T> = T extends (...all: never) => infer R ? Awaited<R> : never;
type Exists<T> = [T] extends [never] ? false : [T] extends [undefined] ? false : true;
type Admits<T, Value> = 0 extends 1 & T ? false : [Value] extends [T] ? true : false;
type Holds<Claim extends true> = Claim;`.split('\n');

/** README.md describes the notation of `types.txt`. */
function rootType(root) {
  if (root === 'vitest:Matchers') return 'Matchers';
  if (root === 'protocol:OptionValues') return "protocol.OptionValues<'demo'>";
  const [module, name] = root.split(':');
  return name.startsWith('$') ? `typeof ${module}.${name.slice(1)}` : `${module}.${name}`;
}

function follow(type, step) {
  const [, position] = step.match(/^(?:new)?\((\d+)\)$/) ?? [];
  const [tag, variant] = step.split('~');
  if (position) return `Argument<${type}, ${position}>`;
  if (variant) return `Extract<${type}, { ${tag}: '${variant}' }>`;
  if (step === '[]') return `Item<${type}>`;
  if (step === '()') return `Result<${type}>`;
  if (step === 'await') return `Awaited<${type}>`;
  return `Member<${type}, '${step}'>`;
}

function claimsOf(line) {
  const [path, ...items] = line.split(' ');
  const [root, ...steps] = path.split('/');
  const type = steps.reduce(follow, rootType(root));
  const claims = items.map((item) => {
    const [step, values] = item.split('=');
    const inner = step ? follow(type, step) : type;
    const admitted = values?.replace(/\b(?:main|protocol|vitest):\w+/g, rootType);
    return { name: `${path} ${item}`, claim: values ? `Admits<${inner}, ${admitted}>` : `Exists<${inner}>` };
  });
  if (/^main:\w+Options$/.test(path)) claims.push({ name: `${path} may be empty`, claim: `Admits<${type}, {}>` });
  return [{ name: path, claim: `Exists<${type}>` }, ...claims];
}

test('a project that imports the package finds every released type and member', async () => {
  const claims = readText(here('expected/types.txt')).trimEnd().split('\n').flatMap(claimsOf);
  const folder = scratch();
  const folderOf = (name) => dirname(require.resolve(`${name}/package.json`));
  mkdirSync(join(folder, 'node_modules/@types'), { recursive: true });
  symlinkSync(PACKAGE, join(folder, 'node_modules/ardrone-emulator'), 'junction');
  for (const name of ['vitest', '@types/node'])
    symlinkSync(folderOf(name), join(folder, 'node_modules', name), 'junction');
  const lines = [...PRELUDE, ...claims.map(({ claim }, index) => `type Claim${index} = Holds<${claim}>;`)];
  writeFileSync(join(folder, 'user.mts'), lines.join('\n'));

  const flags = '--noEmit --strict --skipLibCheck --module nodenext --lib es2023,esnext.disposable --types node';
  const tsc = join(folderOf('typescript'), 'bin/tsc');
  const { status, stdout } = await runProgram(process.execPath, [tsc, ...flags.split(' '), 'user.mts'], folder);
  const broken = [...stdout.matchAll(/^user\.mts\((\d+),.*/gm)].map(
    ([error, line]) => claims[line - 1 - PRELUDE.length]?.name ?? error,
  );
  expect([...new Set(broken)]).toEqual([]);
  expect(status, stdout).toBe(0);
});
