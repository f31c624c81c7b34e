import type { TraceEntry } from '../trace/trace-entry.ts';

/** Linux gives a socket that asks for no port a random one from here on. */
const FIRST_EPHEMERAL_PORT = 32_768;
const PORT_AFTER_ADDRESS = /(?<=\.\d+:)\d+/g;

/**
 * Makes a function that numbers a client's random ports in the order of their first use. They do not affect the flight,
 * and without them two runs on virtual time give the very same file.
 */
export function portRenumbering(): (entry: TraceEntry) => TraceEntry {
  const numbers = new Map<number, number>();
  const renumbered = (port: number): number => {
    if (port >= FIRST_EPHEMERAL_PORT && !numbers.has(port)) numbers.set(port, FIRST_EPHEMERAL_PORT + numbers.size);
    return numbers.get(port) ?? port;
  };
  const renumberedIn = (text: string): string =>
    text.replace(PORT_AFTER_ADDRESS, (port) => String(numbers.get(Number(port)) ?? port));
  return (entry) => {
    if (entry.kind === 'packet') return { ...entry, port: renumbered(entry.port) };
    if (entry.kind === 'event' && entry.event.type === 'notice') {
      return { ...entry, event: { ...entry.event, message: renumberedIn(entry.event.message) } };
    }
    if (entry.kind === 'event' && entry.event.type === 'finding') {
      return { ...entry, event: { ...entry.event, cause: renumberedIn(entry.event.cause) } };
    }
    if (entry.kind === 'verdict') {
      const findings = entry.verdict.findings.map((finding) => ({ ...finding, cause: renumberedIn(finding.cause) }));
      return { ...entry, verdict: { ...entry.verdict, findings } };
    }
    if (entry.kind !== 'datagram') return entry;
    return { ...entry, from: { ...entry.from, port: renumbered(entry.from.port) } };
  };
}
