import type { Connection } from '../network/connection.ts';
import type { ServiceContext, ServicePort } from './service.ts';

/** Listens on a TCP port that the drone can do without. If it cannot, the user is told of the `loss`. */
export async function serveIfPossible(
  { serveTcp, requestedPort }: ServicePort,
  accept: (connection: Connection) => void,
  { name, loss, notice }: { name: string; loss: string } & Pick<ServiceContext, 'notice'>,
): Promise<number | undefined> {
  try {
    return await serveTcp(accept);
  } catch (error) {
    const denied = ((error as Error).cause as NodeJS.ErrnoException | undefined)?.code === 'EACCES';
    notice(
      `${name} port ${requestedPort} is ${denied ? 'not permitted to this user' : 'in use'}, so ${loss}. To have it, use ardrone-emulator exec.`,
    );
    return undefined;
  }
}
