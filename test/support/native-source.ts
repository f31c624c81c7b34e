import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { transform, version } from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SOURCE_FOLDERS = ['emulator', 'physics', 'protocol', 'scenarios'];
const ASSEMBLYSCRIPT_FOLDER = join('emulator', 'render', 'raster', 'kernel', sep);
const RELATIVE_IMPORT = /(\b(?:from |import |import\()"\.[^"]*)\.ts"/g;
const COMPILER = version + readFileSync(new URL(import.meta.url), 'utf8');

const isSource = (path) =>
  /(?<!\.d)\.ts$/.test(path) && SOURCE_FOLDERS.includes(path.split(sep)[0]) && !path.startsWith(ASSEMBLYSCRIPT_FOLDER);
const compiledFile = (path) => join(ROOT, 'dist', 'under-test', path.replace(/\.ts$/, '.js'));

async function compile(path) {
  const [source, target] = [join(ROOT, path), compiledFile(path)];
  const text = readFileSync(source, 'utf8');
  const stamp = `// ${createHash('sha1').update(COMPILER).update(source).update(text).digest('hex')}`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(stamp)) return;
  const { code } = await transform(text, {
    loader: 'ts',
    target: 'es2023',
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(source)) },
    banner: stamp,
    sourcefile: source,
    sourcemap: 'inline',
    sourcesContent: false,
  });
  // Another run in this checkout may be reading the file, and must not see half of it.
  const draft = `${target}.${process.pid}`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(draft, code.replace(RELATIVE_IMPORT, '$1.js"'));
  renameSync(draft, target);
}

function compileAll() {
  const pathsIn = (folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name));
  return Promise.all(SOURCE_FOLDERS.flatMap(pathsIn).filter(isSource).map(compile));
}

/**
 * A Vitest plugin that has Node itself load the source files that tests import. Vitest's module runner would turn each
 * use of an imported name into a call of a getter, which makes the simulation several times slower.
 *
 * Each run first compiles the files that have changed into dist/under-test. Stack traces still name the .ts files.
 * Watch mode keeps the module runner, which is how Vitest learns what tests a changed file concerns.
 */
export function nativeSource() {
  let isWatching = false;
  let compiled = null;
  return {
    name: 'native-source',
    enforce: 'pre',
    configureVitest({ vitest }) {
      isWatching = vitest.config.watch;
    },
    async resolveId(specifier, importer) {
      if (isWatching || !importer || !specifier.startsWith('.')) return;
      const path = relative(ROOT, resolve(dirname(importer), specifier));
      if (!isSource(path) || !existsSync(join(ROOT, path))) return;
      compiled ??= compileAll();
      await compiled;
      return compiledFile(path);
    },
  };
}
