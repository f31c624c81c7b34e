#!/usr/bin/env node
// The `ardrone-emulator` command. It runs the bundled program with the code that V8 compiled for it the time before.
// It is CommonJS because Node then starts without its loader of ES modules.
const { readFileSync, renameSync, rmSync, writeFileSync }: typeof import('node:fs') = require('node:fs');
const { pathToFileURL }: typeof import('node:url') = require('node:url');
const { Script }: typeof import('node:vm') = require('node:vm');
const { crc32 } = require('node:zlib') as { crc32(bytes: Buffer): number };

/** The build fills in this hash of the program. V8's own check would accept the cache of any script of the same length. */
declare const COMMAND_DIGEST: string;

/** By this time the program has started, so all the code of its start has been compiled. */
const SAVE_AFTER_MS = 500;
const CHECKSUM_BYTES = 4;

const filename = `${__dirname}/command.cjs`;
// Each command has its own cache, since each runs other functions. The caches are kept beside the program, so that only
// a user who could change the program itself can change them.
const command =
  /^(exec|exec-drone|exec-connector|attach|check|scenarios|validate|replay|-h|--help|--version)$/.exec(
    process.argv[2],
  )?.[0] ?? 'serve';
const cacheFile = `${__dirname}/${command}.${process.version}.${process.arch}.${COMMAND_DIGEST}.cache`;

/** V8 does not check a cache for damage, and would crash on it. So the file ends with this checksum. */
function checksumOf(cache: Buffer): Buffer {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(cache));
  return checksum;
}

function readCache(): Buffer | undefined {
  try {
    const file = readFileSync(cacheFile);
    const cache = file.subarray(0, -CHECKSUM_BYTES);
    return checksumOf(cache).equals(file.subarray(-CHECKSUM_BYTES)) ? cache : undefined;
  } catch {
    return undefined;
  }
}

function saveCache(): void {
  process.off('exit', saveCache);
  const draft = `${cacheFile}.${process.pid}`;
  try {
    // The empty file shows whether the folder can be written to, before any time is spent on making the cache.
    writeFileSync(draft, '');
    const cache = script.createCachedData();
    writeFileSync(draft, Buffer.concat([cache, checksumOf(cache)]));
    renameSync(draft, cacheFile);
  } catch {
    // Where the package cannot be written to, each start is that much slower.
    try {
      rmSync(draft, { force: true });
    } catch {}
  }
}

const cachedData = readCache();
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
if (!cachedData || script.cachedDataRejected) {
  process.on('exit', saveCache);
  setTimeout(saveCache, SAVE_AFTER_MS).unref();
}
script.runInThisContext()(require, pathToFileURL(filename).href);
