import { UsageError } from '../../../scenarios/support/usage-error.ts';
import type { RunAddresses } from '../../session/options.ts';
import { PublishedPorts, parsePublished } from './published-ports.ts';
import { checkRunName, type Registration, type RunEntry, registerRun } from './run-registry.ts';

export interface AccessOptions {
  /** TCP ports of the command to reach from this machine's 127.0.0.1, each as `PORT` or as `'HOST_PORT:PORT'`. */
  publish?: (string | number)[];
  /** The name by which `ardrone-emulator attach` finds the run. */
  name?: string;
}

/** The ways into a run from outside: its published ports, and its name for `attach`. */
export interface RunAccess {
  addresses: RunAddresses;
  announce(entry: RunEntry): void;
  close(): void;
}

export function checkAccessOptions({ publish = [], name }: AccessOptions, isClockVirtual: boolean): void {
  const isPublishing = parsePublished(publish).length > 0;
  if (name !== undefined) checkRunName(name);
  if (!isClockVirtual || (!isPublishing && name === undefined)) return;
  const [flag, who] = isPublishing ? ['--publish', 'a browser'] : ['--name', 'an attached program'];
  throw new UsageError(
    `${flag} needs the real clock, because ${who} runs in real time and the virtual clock would race ahead of it. Leave out --clock virtual.`,
  );
}

/** A run without a name gets `fallbackName`, if there is one. Nobody asked for that name, so it is no error if it fails. */
export async function openRunAccess(
  { publish = [], name, fallbackName }: AccessOptions & { fallbackName: string | undefined },
  clientPrefix: string[],
  onWarning: (message: string) => void,
): Promise<RunAccess> {
  const published = new PublishedPorts(onWarning);
  let registration: Registration | undefined;
  const close = (): void => {
    published.close();
    registration?.close();
  };
  try {
    if (name !== undefined) registration = await registerRun(name);
    else if (fallbackName !== undefined) registration = await registerRun(fallbackName).catch(() => undefined);
    await published.open(parsePublished(publish), clientPrefix);
  } catch (error) {
    close();
    throw error;
  }
  return {
    addresses: { name: registration?.name, published: published.ports },
    announce: (entry) => registration?.announce(entry),
    close,
  };
}
