// File names are bytes to a drone. Those that are not UTF-8 must stay apart, and come back as they were sent.

/** A byte that is not UTF-8 is kept as a lone surrogate, which UTF-8 never gives. Python does the same (PEP 383). */
const ESCAPE_BASE = 0xdc00;

/** Takes one character for each byte. Each name in a path is decoded by itself, so that every path to it agrees. */
export function decodePath(path: string): string {
  return /[\x80-\xff]/.test(path) ? path.split('/').map(decodeName).join('/') : path;
}

function decodeName(name: string): string {
  const bytes = Buffer.from(name, 'latin1');
  const asUtf8 = bytes.toString();
  if (bytes.equals(Buffer.from(asUtf8))) return asUtf8;
  return name.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)));
}

export function encodeNames(text: string): Buffer {
  const parts = text.split(/([\udc80-\udcff])/u);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - ESCAPE_BASE))),
  );
}
