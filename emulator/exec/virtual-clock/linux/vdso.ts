// The vDSO is a small library that the kernel maps into each process, so that reading the clock takes no system call.
import { readFileSync } from 'node:fs';
import { Memory } from './memory.ts';
import { readInt64 } from './syscall.ts';
import { jumpCode, type SharedClockLayout, vdsoCode } from './x86-64.ts';

export const AT_RANDOM = 25;
export const AT_SYSINFO_EHDR = 33;

const PAGE_BYTES = 4096;
const SHT_DYNSYM = 11;
const SYMBOL_BYTES = 24;

/** A copy of the vDSO whose clock functions read the shared page. It works at any address. */
export interface PatchedVdso {
  image: Buffer;
  /** Where the code begins that must run before the program. */
  startOffset: number;
}

/** Reads the values that the kernel passed to a program at its start. It is empty if the process has gone. */
export function auxiliaryVector(pid: number | 'self'): Map<number, number> {
  const values = new Map<number, number>();
  try {
    const bytes = readFileSync(`/proc/${pid}/auxv`);
    for (let at = 0; at < bytes.length; at += 16) values.set(readInt64(bytes, at), readInt64(bytes, at + 8));
  } catch {
    // The caller finds none of the values that it wants.
  }
  return values;
}

/** Patches a copy of this process's own vDSO, which is the same as any other's. Gives nothing if there is none to patch. */
export function patchVdso(layout: SharedClockLayout): PatchedVdso | undefined {
  const image = readOwnVdso();
  if (!image) return undefined;
  const { bytes, labels } = vdsoCode(layout);
  const symbols = symbolsOf(image);
  // The code goes after the loaded segment, over the section headers, which no running program reads.
  const codeOffset = readInt64(image, readInt64(image, 32) + 32);
  if (codeOffset + bytes.length > image.length) return undefined;
  bytes.copy(image, codeOffset);
  for (const [name, offset] of symbols) {
    const target = labels.get(name);
    if (target !== undefined && name.startsWith('__vdso_')) jumpCode(codeOffset + target - offset).copy(image, offset);
  }
  return { image, startOffset: codeOffset + (labels.get('start') ?? 0) };
}

function readOwnVdso(): Buffer | undefined {
  const address = auxiliaryVector('self').get(AT_SYSINFO_EHDR) ?? 0;
  const memory = new Memory('self');
  try {
    const header = memory.read(address, 64);
    if (!header) return undefined;
    const endOfSections = readInt64(header, 40) + header.readUInt16LE(58) * header.readUInt16LE(60);
    const image = memory.read(address, Math.ceil(endOfSections / PAGE_BYTES) * PAGE_BYTES);
    return image && Buffer.from(image);
  } finally {
    memory.close();
  }
}

/** The offset of each exported function, from the ELF file's dynamic symbol table. */
function symbolsOf(image: Buffer): Map<string, number> {
  const sections = Array.from({ length: image.readUInt16LE(60) }, (_, index) => {
    const at = readInt64(image, 40) + index * image.readUInt16LE(58);
    const [offset, sizeBytes] = [readInt64(image, at + 24), readInt64(image, at + 32)];
    return { type: image.readUInt32LE(at + 4), offset, sizeBytes, link: image.readUInt32LE(at + 40) };
  });
  const symbols = new Map<string, number>();
  for (const { offset, sizeBytes, link } of sections.filter(({ type }) => type === SHT_DYNSYM)) {
    for (let at = offset; at < offset + sizeBytes; at += SYMBOL_BYTES) {
      const nameAt = sections[link].offset + image.readUInt32LE(at);
      symbols.set(image.toString('latin1', nameAt, image.indexOf(0, nameAt)), readInt64(image, at + 8));
    }
  }
  return symbols;
}
