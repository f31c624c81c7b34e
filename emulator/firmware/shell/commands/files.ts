import { posix } from 'node:path';
import { CommandError, PathError, Unsupported } from '../errors.ts';
import { NO_SUCH_FILE } from '../file-system.ts';
import { PER_STEP } from '../limits.ts';
import { Pattern } from '../patterns/pattern.ts';
import { type Call, type Commands, has, wholeNumber } from './call.ts';

/** The partitions of an AR.Drone 2.0, as `df -h` showed them on one. `baseKib` is what the firmware itself takes. */
const PARTITIONS = [
  { device: 'ubi1:system', mount: '/', sizeKib: 26_931, baseKib: 14_438 },
  { device: 'tmp', mount: '/tmp', sizeKib: 59_085, baseKib: 688 },
  { device: 'dev', mount: '/dev', sizeKib: 59_085, baseKib: 0 },
  { device: 'ubi0:factory', mount: '/factory', sizeKib: 4915, baseKib: 76 },
  { device: 'ubi2:update', mount: '/update', sizeKib: 13_517, baseKib: 28 },
  { device: 'ubi2:data', mount: '/data', sizeKib: 54_784, baseKib: 0 },
];

const isWithin = (path: string, directory: string): boolean => `${path}/`.startsWith(directory.replace(/\/?$/, '/'));
const partitionOf = (path: string) => PARTITIONS.findLast(({ mount }) => isWithin(path, mount));
const kibOf = (bytes: number): number => Math.ceil(bytes / 1024);
const readable = (kib: number): string =>
  kib === 0 ? '0' : kib < 1024 ? `${kib.toFixed(1)}K` : `${(kib / 1024).toFixed(1)}M`;

/** Runs `work` on the absolute path of each operand. `complaint` starts the message of a failure. */
function eachPath(call: Call, paths: string[], complaint: string, work: (absolute: string) => void): void {
  for (const path of paths)
    call.attempt(
      complaint.replace('%s', () => path),
      () => work(call.shell.resolve(path)),
    );
}

function transfer(call: Call, operands: string[], verb: string, work: (from: string, to: string) => void): void {
  const { files, shell } = call;
  const target = shell.resolve(operands[operands.length - 1]);
  const isDirectory = files.kind(target) === 'directory';
  if (operands.length > 2 && !isDirectory) throw new CommandError(`'${operands.at(-1)}' is not a directory`);
  eachPath(call, operands.slice(0, -1), `can't ${verb} '%s'`, (from) => {
    for (const { absolute } of call.walk(from)) shell.job.spend(files.size(absolute) / PER_STEP.copiedBytes);
    work(from, isDirectory ? posix.join(target, posix.basename(from)) : target);
  });
}

/** Files have no owner and no time, and of their mode only whether they may be run. */
function longListing({ files }: Call, path: string, name: string): string {
  const mode = files.kind(path) === 'directory' ? 'drwxr-xr-x' : files.isExecutable(path) ? '-rwxr-xr-x' : '-rw-r--r--';
  return `${mode}    1 root     root     ${String(files.size(path)).padStart(9)} Jan  1 00:00 ${name}`;
}

/** Whether a mode makes a file executable, or undefined if it leaves that as it is. */
function executableBy(mode: string): boolean | undefined {
  if (/^[0-7]{1,4}$/.test(mode)) return (Number.parseInt(mode, 8) & 0o111) !== 0;
  if (!/^[ugoa]*[-+=][rwxXst]*(,[ugoa]*[-+=][rwxXst]*)*$/.test(mode)) throw new CommandError(`invalid mode '${mode}'`);
  const clause = mode.split(',').findLast((each) => /\+.*x/.test(each) || /^(?![go]+[-=]).*(=|-.*x)/.test(each));
  return clause === undefined ? undefined : !clause.includes('-') && clause.includes('x');
}

export const FILE_COMMANDS: Commands = {
  basename(call) {
    const [path, suffix] = call.options('', 1).operands;
    call.printLines([posix.basename(path, suffix) || path.slice(0, 1)]);
  },

  dirname: (call) => call.printLines([posix.dirname(call.options('', 1).operands[0])]),

  chmod(call) {
    const isRecursive = call.args[0] === '-R';
    const [mode, ...paths] = call.args.slice(isRecursive ? 1 : 0);
    if (paths.length === 0) throw new CommandError('missing operand');
    const isExecutable = executableBy(mode);
    eachPath(call, paths, '%s', (path) => {
      for (const { absolute } of call.walk(path).slice(0, isRecursive ? undefined : 1)) {
        call.files.setExecutable(absolute, isExecutable ?? call.files.isExecutable(absolute));
      }
    });
  },

  cp(call) {
    const options = call.options('aRrfpd', 2);
    transfer(call, options.operands, 'stat', (from, to) => {
      if (call.files.kind(from) === 'directory' && !has(options, 'aRr')) call.fail(`omitting directory '${from}'`);
      else call.attempt(`can't create '${to}'`, () => call.files.copy(from, to));
    });
  },

  mv: (call) => transfer(call, call.options('f', 2).operands, 'rename', (from, to) => call.files.move(from, to)),

  df(call) {
    const options = call.options('hk');
    const amount = has(options, 'h') ? readable : String;
    const row = (device: string, ...[size, used, free, share, mount]: string[]): string =>
      `${device.padEnd(20)} ${size.padStart(9)} ${used.padStart(9)} ${free.padStart(9)} ${share.padStart(4)} ${mount}`;
    const paths = call.walk('/').map(({ absolute }) => absolute);
    const chosen = options.operands.map((path) => partitionOf(call.shell.resolve(path)));
    const rows = PARTITIONS.filter((each) => chosen.length === 0 || chosen.includes(each)).map((partition) => {
      const { device, mount, sizeKib, baseKib } = partition;
      const own = paths.filter((path) => partitionOf(path) === partition);
      const usedKib = Math.min(
        own.reduce((sum, path) => sum + kibOf(call.files.size(path)), baseKib),
        sizeKib,
      );
      return row(
        device,
        ...[sizeKib, usedKib, sizeKib - usedKib].map((kib) => amount(kib)),
        `${Math.round((100 * usedKib) / sizeKib)}%`,
        mount,
      );
    });
    call.printLines([
      row('Filesystem', has(options, 'h') ? 'Size' : '1K-blocks', 'Used', 'Available', 'Use%', 'Mounted on'),
      ...rows,
    ]);
  },

  du(call) {
    const options = call.options('shkd:');
    const maxDepth = has(options, 's') ? 0 : wholeNumber(options.flags.d ?? '99');
    for (const path of options.operands.length > 0 ? options.operands : ['.']) {
      const entries = call.attempt(path, () => call.walk(path)) ?? [];
      const totalsKib = new Map<string, number>();
      const depthOf = (absolute: string): number => absolute.split('/').filter(Boolean).length;
      for (const { absolute, shown } of entries.toReversed()) {
        const kib = (totalsKib.get(absolute) ?? 0) + kibOf(call.files.size(absolute));
        const parent = posix.dirname(absolute);
        totalsKib.set(parent, (totalsKib.get(parent) ?? 0) + kib);
        const depth = depthOf(absolute) - depthOf(entries[0].absolute);
        const isShown = depth === 0 || (depth <= maxDepth && call.files.kind(absolute) === 'directory');
        if (isShown) call.printLines([`${has(options, 'h') ? readable(kib) : kib}\t${shown}`]);
      }
    }
  },

  find(call) {
    const firstTest = call.args.findIndex((arg) => /^[-!(]/.test(arg));
    const paths = firstTest < 0 ? call.args : call.args.slice(0, firstTest);
    const words = call.args.slice(paths.length).filter((word) => word !== '-print');
    const tests: ((path: string) => boolean)[] = [];
    for (let at = 0; at < words.length; at += 2) {
      const [test, value = ''] = words.slice(at, at + 2);
      if (test === '-name') {
        const pattern = Pattern.ofWildcards(value, call.shell.job);
        tests.push((path) => pattern.test(posix.basename(path)));
      } else if (test === '-type') tests.push((path) => call.files.kind(path)?.[0] === value);
      else throw new Unsupported(`unrecognized: ${test}`);
    }
    for (const path of paths.length > 0 ? paths : ['.']) {
      const entries = call.attempt(path, () => call.walk(path)) ?? [];
      call.shell.job.spend((entries.length * tests.length) / PER_STEP.files);
      call.printLines(
        entries.filter(({ absolute }) => tests.every((test) => test(absolute))).map(({ shown }) => shown),
      );
    }
  },

  ls(call) {
    const { files, shell } = call;
    const options = call.options('1Aadhlrt');
    const paths = options.operands.length > 0 ? options.operands.toSorted() : ['.'];
    const list = (directory: string, names: string[]): void => {
      shell.job.spend(names.length / PER_STEP.files);
      const sorted = has(options, 'r') ? names.toReversed() : names;
      call.printLines(
        has(options, 'l') ? sorted.map((name) => longListing(call, posix.resolve(directory, name), name)) : sorted,
      );
    };
    const kindOf = (path: string) => files.kind(shell.resolve(path));
    for (const path of paths) if (!kindOf(path)) call.fail(`${path}: ${NO_SUCH_FILE}`);
    const plain = paths.filter((path) => kindOf(path) === 'file' || (kindOf(path) && has(options, 'd')));
    list(shell.directory, plain);
    const directories = has(options, 'd') ? [] : paths.filter((path) => kindOf(path) === 'directory');
    for (const [index, path] of directories.entries()) {
      if (paths.length > 1) call.print(`${index + plain.length > 0 ? '\n' : ''}${path}:\n`);
      const names = [
        ...(has(options, 'a') ? ['.', '..'] : []),
        ...files.list(shell.resolve(path)).map(({ name }) => name),
      ];
      list(shell.resolve(path), has(options, 'aA') ? names : names.filter((name) => name[0] !== '.'));
    }
  },

  mkdir(call) {
    const options = call.options('pm:', 1);
    const { files } = call;
    eachPath(call, options.operands, "can't create directory '%s'", (path) => {
      if (files.kind(path) === 'file' || (files.kind(path) && !has(options, 'p'))) throw new PathError('File exists');
      if (!files.kind(posix.dirname(path)) && !has(options, 'p')) throw new PathError(NO_SUCH_FILE);
      files.makeDirectory(path);
    });
  },

  rm(call) {
    const options = call.options('fRr');
    const { files } = call;
    const remove = (path: string): void => {
      if (files.holdsMount(path)) for (const { name } of files.list(path)) remove(posix.join(path, name));
      else files.remove(path);
    };
    eachPath(call, options.operands, "can't remove '%s'", (path) => {
      if (files.kind(path) === 'directory' && !has(options, 'Rr')) throw new PathError('Is a directory');
      if (!files.kind(path) && has(options, 'f')) return;
      call.walk(path);
      remove(path);
      if (files.kind(path)) throw new PathError('Device or resource busy');
    });
  },

  rmdir(call) {
    eachPath(call, call.options('', 1).operands, "'%s'", (path) => {
      if (call.files.list(path).length > 0) throw new PathError('Directory not empty');
      call.files.remove(path);
    });
  },

  sync: () => 0,

  touch(call) {
    eachPath(call, call.options('', 1).operands, '%s', (path) => {
      if (!call.files.kind(path)) call.shell.openOutput(path, true);
    });
  },
};
