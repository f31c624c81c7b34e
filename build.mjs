// The part of `npm run build` that follows the compilers. It fills dist/bundle, which is all the code that the package has.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, transform } from 'esbuild';
import { BUILT_IN_WORLDS, loadWorld } from './dist/scenarios/files/load-world.js';

const OUT = 'dist/bundle';
const bundledPackages = new Set();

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

/** What a plain `serve` has no use for, and takes long to load: the declarations in zod, YAML, and parts of Node. */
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
  'node:child_process',
  'node:crypto',
  'node:worker_threads',
];

/** Puts getters between a deferred module and its importers, so that it runs when one of its exports is first used. */
const deferring = {
  name: 'deferring',
  setup(bundler) {
    bundler.onResolve({ filter: /\.ts$|^node:/ }, ({ path, resolveDir, kind }) => {
      const name = path.startsWith('node:') ? path : relative('.', resolve(resolveDir, path)).replaceAll('\\', '/');
      return kind === 'import-statement' && DEFERRED.includes(name) ? { path: name, namespace: 'deferred' } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'deferred' }, async ({ path }) => {
      const isOurs = path.endsWith('.ts');
      const names = Object.keys(await import(isOurs ? pathToFileURL(`dist/${path.replace(/ts$/, 'js')}`) : path));
      const getters = names.map((name) => `get ${name}() { return require('${isOurs ? './' : ''}${path}').${name}; }`);
      return { contents: `module.exports = { ${getters.join(', ')} };`, resolveDir: '.' };
    });
    // These lay out the help, and load Unicode tables to do so.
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

/** One script, since finding and linking 400 modules takes longer than all the rest of the start. */
async function bundleCommand() {
  await bundle({
    entryPoints: { command: 'emulator/cli/main.ts' },
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    mainFields: ['module', 'main'],
    supported: { 'dynamic-import': false, 'import-meta': false },
    define: { 'import.meta.url': 'scriptUrl' },
    logOverride: { 'empty-import-meta': 'silent' },
    banner: { js: '(function (require, scriptUrl) {' },
    footer: { js: '})' },
    legalComments: 'none',
    // Names stay, for the stack trace of a bug.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [deferring],
  });
  // ASCII is read the fastest, and esbuild leaves regular expressions as they are.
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

/** Bundled code has left its package, and its licence must go with it. */
function writeLicences() {
  const texts = [...bundledPackages].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
  });
  writeFileSync(`${OUT}/LICENSES.txt`, [...new Set(texts)].join('\n\n'));
}

rmSync(OUT, { recursive: true, force: true });
mkdirSync(`${OUT}/worlds`, { recursive: true });
writeFileSync(`${OUT}/kernel.wasm`, readFileSync('dist/kernel.wasm'));
for (const name of BUILT_IN_WORLDS) {
  writeFileSync(`${OUT}/worlds/${name}.json`, JSON.stringify(loadWorld(`scenarios/worlds/${name}.yaml`)));
}
// The rasteriser loads its kernel as it is imported.
(await import('./dist/emulator/render/bake.js')).bakeTextures();
await Promise.all([
  bundle({
    entryPoints: { index: 'emulator/index.ts', protocol: 'protocol/index.ts', vitest: 'emulator/testing/vitest.ts' },
    // The other libraries are bundled, since their many modules would double the time of an import.
    external: ['sharp', 'vitest'],
    // For the CommonJS of yaml.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module';\nconst require = requireFrom(import.meta.url);",
    },
    splitting: true,
  }),
  bundle({
    entryPoints: {
      'camera-worker': 'emulator/render/camera-worker.ts',
      'still-worker': 'emulator/render/still-worker.ts',
      'vlib-worker': 'emulator/video/vlib-worker.ts',
      'world-image-reader': 'scenarios/files/world-image-reader.ts',
    },
    external: ['sharp'],
    mainFields: ['module', 'main'],
  }),
  bundleCommand(),
  bundle({
    entryPoints: ['main.tsx', 'main.css', 'index.html', 'icon.svg'].map((name) => `emulator/dashboard/${name}`),
    outdir: `${OUT}/dashboard`,
    platform: 'browser',
    loader: { '.html': 'copy', '.svg': 'copy' },
    minify: true,
  }),
]);
writeLicences();
