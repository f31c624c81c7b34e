import { didYouMean } from '../../../scenarios/support/text.ts';
import { UsageError } from '../../../scenarios/support/usage-error.ts';
import { type ClientEnd, whyNotRun } from '../client-end.ts';
import { withChanges } from '../messages.ts';
import { runTool, ToolFailure } from '../namespaces/namespace.ts';
import { ATTACHED_VARIABLE } from '../processes/membership.ts';
import { ProcessFamily } from '../processes/process-family.ts';
import { endOf, findObstacle, startCommand } from '../processes/start-command.ts';
import { connectToRun, listRuns, type RunEntry } from './run-registry.ts';

export interface AttachHooks {
  onSpawn(family: ProcessFamily): void;
  /** Gets a sentence for the user. */
  onMessage(message: string): void;
}

/** Runs a command, or else a shell, in the network of a running `exec`. It is killed when that run ends. */
export async function attach(
  wantedName: string | undefined,
  command: string[],
  { onSpawn, onMessage }: AttachHooks,
): Promise<ClientEnd> {
  const name = await chooseRun(wantedName);
  const run = await connectToRun(name);
  try {
    const { prefix, environment } = run.entry;
    await checkEntering(name, run.entry);
    const env = withChanges(process.env, { ...environment, [ATTACHED_VARIABLE]: '1' });
    const words = command.length > 0 ? command : [process.env.SHELL || '/bin/sh'];
    const obstacle = findObstacle(words[0], { env });
    if (obstacle) {
      onMessage(whyNotRun(obstacle));
      return obstacle;
    }
    if (command.length === 0) {
      onMessage(
        `This shell is in the network of the run ${name}, with the drone at ${env.ARDRONE_HOST}. Leave it with exit.`,
      );
    }
    const child = startCommand([...prefix, ...words], { stdio: 'inherit', env });
    const family = new ProcessFamily(child);
    onSpawn(family);
    const ended = endOf(child);
    if (await Promise.race([ended.then(() => false), run.ended.then(() => true)])) {
      family.signalAll('SIGKILL');
      await ended;
      onMessage(`The run ${name} has ended, and so has everything that was attached to it.`);
    }
    return await ended;
  } finally {
    run.close();
  }
}

async function chooseRun(name: string | undefined): Promise<string> {
  const names = await listRuns();
  if (name === undefined ? names.length === 1 : names.includes(name)) return name ?? names[0];
  if (names.length === 0) {
    throw new UsageError(
      'You have no run to attach to. Start one in another terminal, as this user and on the real clock: ardrone-emulator exec -- CMD',
    );
  }
  const problem =
    name === undefined
      ? 'You have several runs. Name one, as in: ardrone-emulator attach NAME'
      : `You have no run named ${name}.${didYouMean(name, names)}`;
  const descriptions = await Promise.all(names.map(describeRun));
  throw new UsageError([problem, ...descriptions].join('\n'));
}

async function describeRun(name: string): Promise<string> {
  const run = await connectToRun(name).catch(() => undefined);
  run?.close();
  return `  ${name}  ${run?.entry.command.join(' ').split('\n')[0] ?? ''}`;
}

/** In any other network, 192.168.1.1 could be a real machine, so the way in is tried before the command is given it. */
async function checkEntering(name: string, { prefix, networkId }: RunEntry): Promise<void> {
  if (networkId === undefined) return;
  const reached = await runTool([...prefix, 'readlink', '/proc/self/ns/net']).catch((error) => {
    if (error instanceof ToolFailure) return error;
    throw error;
  });
  if (typeof reached === 'string' && reached.trim() === networkId) return;
  const detail = typeof reached === 'string' ? '' : ` (${reached.message.trim()})`;
  throw new UsageError(
    `The network of the run ${name} cannot be entered from here${detail}, so the command was not run. ` +
      'Attach from where exec was started: in the same container, and not from inside another run.',
  );
}
