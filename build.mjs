// This is the last step of `npm run build`, and it reads what AssemblyScript and tsc have written to dist.
// It fills dist/bundle with all the code that the package ships, and dist/types with the public declarations.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, transform } from 'esbuild';
import { build as rolldown } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';
import { BUILT_IN_WORLDS, loadWorld } from './dist/scenarios/files/load-world.js';

const OUT = 'dist/bundle';
const TYPES_OUT = 'dist/types';
const ENTRY_POINTS = {
  index: 'emulator/index.ts',
  protocol: 'protocol/index.ts',
  vitest: 'emulator/testing/vitest.ts',
};
const bundledPackages = new Set();

/** Returns the path of the file with this extension that tsc wrote for a source file. */
const compiledFile = (source, extension) => `dist/${source.replace(/\.ts$/, extension)}`;

/** Runs esbuild, and notes the packages that it has bundled so that their licences can be shipped. */
async function bundle(options) {
  const { metafile } = await build({
    outdir: OUT,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'es2023',
    metafile: true,
    ...options,
  });
  for (const path of Object.keys(metafile.inputs)) {
    const folder = path.match(/^[^:]*node_modules\/(@[^/]+\/)?[^/]+/)?.[0];
    if (folder) bundledPackages.add(folder);
  }
}

/**
 * These modules are slow to load, and a plain `serve` does not need them. Most of ours load zod or the YAML parser.
 * The command runs each one when one of its exports is first used, so no other module may use one as it loads.
 * A test in test/emulator/cli/serve.test.ts fails if a plain `serve` loads zod.
 */
const DEFERRED = [
  'scenarios/vocabulary/actions.ts',
  'scenarios/vocabulary/conditions.ts',
  'scenarios/vocabulary/events.ts',
  'scenarios/vocabulary/quantities.ts',
  'scenarios/runner/schema.ts',
  'scenarios/world-model/schema.ts',
  'scenarios/world-model/moves.ts',
  'scenarios/files/world-images.ts',
  'scenarios/files/yaml-file.ts',
  'emulator/trace/html.ts',
  'node:child_process',
  'node:crypto',
  'node:worker_threads',
];

/** This esbuild plugin gives the importers of a deferred module getters that run the module on first use. */
const deferring = {
  name: 'deferring',
  setup(bundler) {
    bundler.onStart(() => ({
      errors: DEFERRED.filter((path) => !path.startsWith('node:') && !existsSync(path)).map((path) => ({
        text: `DEFERRED in build.mjs lists ${path}, which does not exist. Correct the path or remove it.`,
      })),
    }));
    bundler.onResolve({ filter: /\.ts$|^node:/ }, ({ path, resolveDir, kind }) => {
      const name = path.startsWith('node:') ? path : relative('.', resolve(resolveDir, path)).replaceAll('\\', '/');
      return kind === 'import-statement' && DEFERRED.includes(name) ? { path: name, namespace: 'deferred' } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'deferred' }, async ({ path }) => {
      const isOurs = path.endsWith('.ts');
      const names = Object.keys(await import(isOurs ? pathToFileURL(compiledFile(path, '.js')) : path));
      const getters = names.map((name) => `get ${name}() { return require('${isOurs ? './' : ''}${path}').${name}; }`);
      return { contents: `module.exports = { ${getters.join(', ')} };`, resolveDir: '.' };
    });
    // yargs needs these two packages only to lay out the help text, and they load large Unicode tables.
    bundler.onResolve({ filter: /^(cliui|string-width)$/ }, ({ path, importer, kind }) =>
      kind === 'import-statement' && importer.includes('platform-shims')
        ? { path, namespace: 'deferred-call', pluginData: importer }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'deferred-call' }, ({ path, pluginData }) => ({
      contents: `export default (...args) => require('${path}').default(...args);`,
      resolveDir: resolve(pluginData, '..'),
    }));
  },
};

/** Bundles the command into one script, because loading its modules one by one would take most of the start-up time. */
async function bundleCommand() {
  await bundle({
    entryPoints: { command: 'emulator/cli/main.ts' },
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    mainFields: ['module', 'main'],
    supported: { 'dynamic-import': false, 'import-meta': false },
    define: { 'import.meta.url': 'scriptUrl' },
    logOverride: { 'empty-import-meta': 'silent' },
    // The script evaluates to a function, which the launcher calls.
    banner: { js: '(function (require, scriptUrl) {' },
    footer: { js: '})' },
    legalComments: 'none',
    // Identifiers are not minified, so that the stack trace of a bug stays readable.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [deferring],
  });
  // The launcher reads the script as Latin-1 for speed, so the script must be plain ASCII.
  // esbuild escapes other characters in strings, but not in regular expressions.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const script = readFileSync(`${OUT}/command.cjs`, 'utf8').replace(/[\u0080-\uffff]/g, escaped);
  writeFileSync(`${OUT}/command.cjs`, script);
  const digest = createHash('sha256').update(script).digest('hex').slice(0, 12);
  const launcher = readFileSync('emulator/cli/launcher.cts', 'utf8');
  const { code } = await transform(launcher, {
    loader: 'ts',
    format: 'cjs',
    define: { COMMAND_DIGEST: `'${digest}'` },
  });
  writeFileSync(`${OUT}/ardrone-emulator.cjs`, code, { mode: 0o755 });
}

/**
 * Bundles the declarations that tsc wrote, and keeps only those that an entry point exports or refers to.
 * Declarations that several entry points need go into a shared file, so a class is the same type in each of them.
 *
 * rolldown-plugin-dts stays at 0.23, because later versions need Node 22. It does not load TypeScript when its input is
 * declarations, so `overrides` in package.json lets it be installed beside TypeScript 7.
 */
async function bundleTypes() {
  const input = Object.entries(ENTRY_POINTS).map(([name, source]) => [name, compiledFile(source, '.d.ts')]);
  await rolldown({
    input: Object.fromEntries(input),
    // The types of other packages are imported from those packages, not copied.
    external: (path, importer) => Boolean(importer) && !path.startsWith('.') && !isAbsolute(path),
    plugins: [dts({ dtsInput: true, emitDtsOnly: true, tsconfig: false })],
    checks: { bundlerTimings: false },
    experimental: { attachDebugInfo: 'none' },
    output: {
      dir: TYPES_OUT,
      cleanDir: true,
      chunkFileNames: 'shared-[hash].d.ts',
      minifyInternalExports: false,
      // Since version 6, TypeScript loads Node's types only where they are asked for.
      postBanner: '/// <reference types="node" />\n/// <reference lib="esnext.disposable" />',
    },
  });
}

/**
 * Jest cannot load an ES module without a flag, so it gets the library as CommonJS. Node itself never does: its `require`
 * takes the ES module, by the condition "module-sync" in package.json, so a process holds only one copy of each class.
 */
function bundleLibraryForJest() {
  const { index, protocol } = ENTRY_POINTS;
  return bundle({
    entryPoints: { index, protocol },
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    external: ['sharp'],
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'scriptUrl' },
    banner: {
      js: [
        "'use strict';",
        "const scriptUrl = require('node:url').pathToFileURL(__filename).href;",
        // Each read of a global is slow in Jest's sandbox, and the physics reads this one all the time.
        'const { Math } = globalThis;',
      ].join('\n'),
    },
    legalComments: 'none',
    minifyWhitespace: true,
    lineLimit: 200,
  });
}

/** The virtual clock's launcher is CommonJS because Node then starts without its loader of ES modules. */
function bundleClockLauncher() {
  return bundle({
    entryPoints: { 'clock-launcher': 'emulator/cli/clock-launcher-main.ts' },
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    define: { 'import.meta.url': '__filename' },
  });
}

/** A client waits for this thread to start before it gets its first video frame, so the script is made to load fast. */
function bundleCameraThread() {
  return bundle({
    entryPoints: { 'camera-worker': 'emulator/render/camera-worker.ts' },
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    external: ['sharp'],
    // From the modules of three.js, esbuild can leave out what is not used. From its one-file build, it cannot.
    alias: { three: 'three/src/Three.Core.js' },
    define: { 'import.meta.url': 'scriptUrl' },
    banner: { js: "'use strict';\nconst scriptUrl = require('node:url').pathToFileURL(__filename).href;" },
    legalComments: 'none',
    minifyWhitespace: true,
    lineLimit: 200,
  });
}

/** A report is one HTML file that holds this script and this style sheet, so they may refer to no other file. */
function bundleReportPage() {
  return bundle({
    entryPoints: ['main.tsx', 'main.css'].map((name) => `emulator/report-page/${name}`),
    outdir: `${OUT}/report-page`,
    platform: 'browser',
    format: 'iife',
    define: { KERNEL_BASE64: `'${readFileSync('dist/kernel.wasm', 'base64')}'` },
    minify: true,
  });
}

/** Writes the licences of the bundled packages, which require that their text is shipped with their code. */
function writeLicences() {
  const texts = [...bundledPackages].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
  });
  writeFileSync(`${OUT}/LICENSES.txt`, [...new Set(texts)].join('\n\n'));
}

/** Recordings carry this hash of the code that simulates, so that a replay can tell whether that has changed. */
function writeBuildId() {
  const hash = createHash('sha256');
  for (const folder of [
    'physics',
    'protocol',
    'emulator/core',
    'emulator/faults',
    'emulator/firmware',
    'emulator/optics',
  ]) {
    const sources = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
    for (const name of sources.sort()) hash.update(readFileSync(`${folder}/${name}`));
  }
  writeFileSync(`${OUT}/build-id.txt`, hash.digest('hex').slice(0, 12));
}

rmSync(OUT, { recursive: true, force: true });
mkdirSync(`${OUT}/worlds`, { recursive: true });
writeFileSync(`${OUT}/kernel.wasm`, readFileSync('dist/kernel.wasm'));
for (const name of BUILT_IN_WORLDS) {
  writeFileSync(`${OUT}/worlds/${name}.json`, JSON.stringify(loadWorld(`scenarios/worlds/${name}.yaml`)));
}
// This import comes after kernel.wasm has been copied, because the rasteriser reads that file as it loads.
(await import('./dist/emulator/render/bake.js')).bakeTextures();
await Promise.all([
  bundle({
    entryPoints: ENTRY_POINTS,
    // The other libraries are bundled, since their many modules would double the time of an import.
    external: ['sharp', 'vitest'],
    // The yaml package is CommonJS and calls `require`, which an ES module does not have.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module';\nconst require = requireFrom(import.meta.url);",
    },
    splitting: true,
  }),
  bundle({
    entryPoints: {
      'still-worker': 'emulator/render/still-worker.ts',
      'vlib-worker': 'emulator/video/vlib-worker.ts',
      'world-image-reader': 'scenarios/files/world-image-reader.ts',
    },
    external: ['sharp'],
    mainFields: ['module', 'main'],
  }),
  bundleLibraryForJest(),
  bundleCameraThread(),
  bundleCommand(),
  bundleClockLauncher(),
  bundleTypes(),
  bundleReportPage(),
  bundle({
    entryPoints: ['main.tsx', 'main.css', 'index.html', 'icon.svg'].map((name) => `emulator/dashboard/${name}`),
    outdir: `${OUT}/dashboard`,
    platform: 'browser',
    loader: { '.html': 'copy', '.svg': 'copy' },
    minify: true,
  }),
]);
writeLicences();
writeBuildId();
