import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { formatInline } from '../../../scenarios/support/text.ts';
import { UsageError } from '../../../scenarios/support/usage-error.ts';
import type { PublishedPort } from '../../session/options.ts';
import { type Connector, ownConnector, startConnector } from './connector.ts';

const HOST = '127.0.0.1';
const LAST_PORT = 65_535;

/** Reads values of the form `PORT` or `HOST_PORT:PORT`. */
export function parsePublished(values: (string | number)[]): PublishedPort[] {
  if (!Array.isArray(values)) throw new UsageError(`The ports to publish must be a list, such as [3000, '8000:80'].`);
  const ports = values.map((value) => {
    const [, first, last] = /^(?:(\d+):)?(\d+)$/.exec(String(value)) ?? [];
    const [hostPort, port] = [Number(first ?? last), Number(last)];
    if (port >= 1 && port <= LAST_PORT && hostPort <= LAST_PORT) return { hostPort, port };
    throw new UsageError(
      `Cannot publish ${formatInline(value)}. Give a TCP port such as 3000, or 8000:3000 to reach the command's port 3000 at port 8000 of this machine.`,
    );
  });
  const twice = ports.find(
    ({ hostPort }, index) => hostPort > 0 && ports.findIndex((each) => each.hostPort === hostPort) < index,
  );
  if (twice) throw new UsageError(`Port ${twice.hostPort} of this machine is published twice. Give it only once.`);
  return ports;
}

/** Forwards TCP connections from ports of this machine's loopback to ports of the command's. */
export class PublishedPorts {
  /** With the port that the system chose in place of each `hostPort` of 0. */
  readonly ports: PublishedPort[] = [];
  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();
  readonly #refused = new Set<number>();
  readonly #onWarning: (message: string) => void;
  #connector: Connector | undefined;

  constructor(onWarning: (message: string) => void) {
    this.#onWarning = onWarning;
  }

  /** `clientPrefix` enters the command's network. It is empty if that is this machine's own. */
  async open(wanted: PublishedPort[], clientPrefix: string[]): Promise<void> {
    const isSameNetwork = clientPrefix.length === 0;
    for (const { hostPort, port } of wanted) {
      const isThereAlready = isSameNetwork && hostPort === port;
      this.ports.push({ hostPort: isThereAlready ? port : await this.#listen(hostPort, port), port });
    }
    if (this.#servers.length > 0) this.#connector = isSameNetwork ? ownConnector : startConnector(clientPrefix);
  }

  close(): void {
    for (const server of this.#servers) server.close();
    for (const socket of this.#sockets) socket.destroy();
    this.#connector?.close();
  }

  async #listen(hostPort: number, port: number): Promise<number> {
    const server = createServer({ allowHalfOpen: true }, (socket) => this.#forward(socket, port));
    try {
      await once(server.listen(hostPort, HOST), 'listening');
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const causes: Record<string, string> = { EADDRINUSE: 'it is in use', EACCES: 'this user may not listen on it' };
      throw new UsageError(
        `Cannot publish on port ${hostPort} of this machine, because ${causes[code ?? ''] ?? `of the error ${code}`}. ` +
          `Choose another with --publish HOST_PORT:${port}, or a free one with --publish 0:${port}.`,
        { cause: error },
      );
    }
    // A later error is about one connection that could not be accepted.
    this.#servers.push(server.on('error', () => {}));
    return (server.address() as AddressInfo).port;
  }

  async #forward(outer: Socket, port: number): Promise<void> {
    this.#track(outer);
    const inner = await this.#connector?.connect(port);
    if (!inner) {
      if (!outer.destroyed) this.#warnOfRefusal(port);
      return void outer.destroy();
    }
    if (outer.destroyed) return void inner.destroy();
    this.#track(inner);
    for (const [from, to] of [
      [outer, inner],
      [inner, outer],
    ]) {
      from.allowHalfOpen = true;
      from.on('error', () => to.destroy()).pipe(to);
    }
  }

  #track(socket: Socket): void {
    this.#sockets.add(socket);
    socket.setNoDelay().on('error', () => {});
    socket.on('close', () => this.#sockets.delete(socket));
  }

  #warnOfRefusal(port: number): void {
    if (this.#refused.has(port)) return;
    this.#refused.add(port);
    this.#onWarning(
      `A connection came for port ${port}, but the command is not listening on it. Wait for it to start, or check that it listens on that port of localhost or 0.0.0.0.`,
    );
  }
}
