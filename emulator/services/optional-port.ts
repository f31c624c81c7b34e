import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Connection } from '../network/connection.ts';
import type { ServiceContext, ServicePort } from './service.ts';

const PROBLEMS: Record<string, string> = { EACCES: 'is not permitted to this user', EADDRINUSE: 'is in use' };

/** Listens on a TCP port that the drone can do without. If it cannot, the user is told of the `loss`. */
export async function serveIfPossible(
  { serveTcp, requestedPort }: ServicePort,
  accept: (connection: Connection) => void,
  { name, loss, notice }: { name: string; loss: string } & Pick<ServiceContext, 'notice'>,
): Promise<number | undefined> {
  try {
    return await serveTcp(accept);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const { code = '', message } = error.cause as NodeJS.ErrnoException;
    const problem = PROBLEMS[code] ?? `cannot be opened (${message})`;
    notice(`${name} port ${requestedPort} ${problem}, so ${loss}. To have it, use ardrone-emulator exec.`);
    return undefined;
  }
}
