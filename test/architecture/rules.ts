// The rules of docs/architecture.md. Each takes the source as a map from path to text, and lists what breaks the rule.
import { posix } from 'node:path';

/** All that the core may take from outside the project. None of it reaches a file, socket, process, thread or clock. */
const CORE_PACKAGES = ['cannon-es', 'zod', 'node:events', 'node:path', 'node:zlib'];
const WALL_CLOCK =
  /\b(performance\.now|Date\.now|process\.hrtime|process\.uptime|(?<![.\w])set(Timeout|Interval)(?=\((?!\w+:)))|\bset(Timeout|Interval)\b(?=.*'node:timers)/;
const MACHINE =
  /\b(new Date\(\)|Math\.random|(process|performance|globalThis|console|crypto)\.\w|(setImmediate|fetch|require)\()/;
const SIGNALS_AND_STATUS = /\bprocess\.(exit\(|exitCode|(on|once)\((signal|'SIG))/;

const namesIn = (cell) => cell.split(',').flatMap((name) => name.replaceAll('`', '').trim() || []);

/** Reads the table of folders. A folder is named by the last part of its path, and a layer stands for all its folders. */
export function foldersOf(page) {
  const rows = [...page.matchAll(/^\| (\w+) \| `([\w/.*-]+)` \|[^|]*\|([^|]*)\|$/gm)].map(
    ([, layer, path, allowed]) => ({
      layer,
      path,
      name: posix.basename(path),
      allowed: namesIn(allowed),
    }),
  );
  const named = (name) => {
    const found = rows.filter((row) => row.name === name || `${row.layer} layer` === name);
    if (found.length === 0) throw new Error(`The table of folders has no ${name}.`);
    return found;
  };
  return rows.map((row) => ({ ...row, allowed: [row, ...row.allowed.flatMap(named)].map(({ path }) => path) }));
}

const folderOf = (file, folders) =>
  folders.find(({ path }) => (path.endsWith('/') ? file.startsWith(path) : file === path));
const isCore = (folder) => folder?.layer === 'base' || folder?.layer === 'core';
const withoutComments = (text) => text.replace(/\/\*.*?\*\/|(?<=^|\s)\/\/[^\n]*/gs, '');

/** Imports of every kind count: of types, late ones, and re-exports. A file of ours is given by its path. */
function importsOf(file, text) {
  const pattern = /(?:^(?:import|export)\b[^;'"]*?\bfrom |^import |\b(?:import|require)\()['"]([^'"]+)['"]/gm;
  return [...withoutComments(text).matchAll(pattern)].map(([, name]) => {
    if (!name.startsWith('.')) return { name, isOurs: false };
    const path = posix.join(posix.dirname(file), name);
    // AssemblyScript leaves the extension out.
    return { name: posix.extname(path) ? path : `${path}.ts`, isOurs: true };
  });
}

export function forbiddenImports(sources, folders) {
  return [...sources].flatMap(([file, text]) => {
    const folder = folderOf(file, folders);
    if (!folder) return `${file} is in no folder of the table.`;
    return importsOf(file, text)
      .filter(({ name, isOurs }) =>
        isOurs
          ? !folder.allowed.includes(folderOf(name, folders)?.path)
          : isCore(folder) && !CORE_PACKAGES.includes(name),
      )
      .map(({ name }) => `${file} may not import ${name}.`);
  });
}

/** The table itself must keep the core closed, or the core could reach the machine through another folder. */
export function leaksFromCore(folders) {
  return folders
    .filter(isCore)
    .flatMap(({ path, allowed }) =>
      allowed
        .filter((other) => !isCore(folderOf(other, folders)))
        .map((other) => `${path} is core, and ${other} is not.`),
    );
}

export function forbiddenGlobals(sources, folders) {
  return [...sources].flatMap(([file, text]) => {
    const folder = folderOf(file, folders);
    const patterns = [
      isCore(folder) && MACHINE,
      // These own their timers: the time source itself, the user's fake timers, a terminal, and a browser.
      !['time', 'testing', 'cli'].includes(folder?.name) && folder?.layer !== 'page' && WALL_CLOCK,
      folder?.name !== 'cli' && SIGNALS_AND_STATUS,
    ];
    const code = withoutComments(text);
    return patterns
      .flatMap((pattern) => (pattern && code.match(pattern)?.[0]) || [])
      .map((use) => `${file} may not use ${use}`);
  });
}

export function importCircles(sources) {
  const circles = [];
  const visited = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' > '));
    if (visited.has(file) || !sources.has(file)) return;
    visited.add(file);
    for (const { name } of importsOf(file, sources.get(file))) visit(name, [...trail, file]);
  };
  for (const file of sources.keys()) visit(file, []);
  return circles;
}
