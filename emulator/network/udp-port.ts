import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { once } from 'node:events';
import type { TimeSource } from '../time/time-source.ts';
import { DatagramLimit, MAX_DATAGRAMS_PER_S } from './datagram-limit.ts';
import { whenListening } from './when-listening.ts';

/** Absorbs a flood while this process is not scheduled. A full buffer drops datagrams from every sender. */
const RECEIVE_BUFFER_BYTES = 4 * 1024 * 1024;
/**
 * macOS sends no datagram larger than the send buffer,
 * and its default of 9216 bytes is less than an AR.Drone 1.0 picture.
 */
const SEND_BUFFER_BYTES = 256 * 1024;

/** What a socket needs from the drone that it serves. */
export interface SocketOwner {
  time: TimeSource;
  simulatedMs(): number;
  notice(message: string): void;
}

/** One UDP socket of a drone, which drops a flood. Until it is bound, and once it is closed, it sends nothing. */
export class BoundUdpPort {
  port = 0;
  readonly #owner: SocketOwner;
  readonly #socket: Socket;
  #address: string | undefined;
  #closing: Promise<unknown> | undefined;
  #mayMulticast: boolean | undefined;

  /** `shared` sets SO_REUSEADDR, so that other sockets which set it can bind the same port. */
  constructor(owner: SocketOwner, receive: (data: Buffer, from: RemoteInfo) => void, shared: boolean) {
    this.#owner = owner;
    const limit = new DatagramLimit({
      simulatedMs: () => owner.simulatedMs(),
      onFlood: (sender) =>
        owner.notice(
          `UDP port ${this.port} got over ${MAX_DATAGRAMS_PER_S} datagrams in a second from ${sender}, ` +
            'and drops what is beyond that. Have the sender wait between them: a drone needs about 30 a second.',
        ),
    });
    this.#socket = createSocket({ type: 'udp4', reuseAddr: shared }).on('message', (data, from) => {
      if (limit.admits(from, owner.time.nowMs())) receive(data, from);
    });
  }

  async bind(address: string, port: number): Promise<void> {
    // Unless exclusive, the workers of a cluster would share one socket, even on port 0.
    await whenListening('UDP', address, port, this.#socket.bind({ port, address, exclusive: true }));
    enlargeBuffers(this.#socket);
    ({ address: this.#address, port: this.port } = this.#socket.address());
  }

  send(data: Uint8Array, to: { address: string; port: number }): void {
    this.#owner.time.noteOutput();
    // A datagram can claim to come from port 0, to which nothing can be sent. On loopback, one from a socket that is
    // bound to a multicast group seems to come from this very socket.
    const isSelf = to.port === this.port && to.address === this.#address;
    if (this.#address && to.port > 0 && !isSelf) this.#socket.send(data, to.port, to.address);
  }

  /** Sends multicast to the socket's own port number, and only on the interface that has the socket's address. */
  sendToGroup(data: Uint8Array, group: string): void {
    if (!this.#address) return;
    this.#mayMulticast ??= this.#prepareMulticast(this.#address, group);
    if (this.#mayMulticast) this.send(data, { address: group, port: this.port });
  }

  close(): Promise<unknown> {
    this.#address = undefined;
    this.#closing ??= once(this.#socket.close(), 'close');
    return this.#closing;
  }

  /** Returns whether multicast can be sent. Without a chosen interface it would take the machine's default route. */
  #prepareMulticast(address: string, group: string): boolean {
    try {
      this.#socket.setMulticastInterface(address);
      // A client joins the group on its Wi-Fi interface. It hears the group on loopback only if somebody has joined there.
      if (address.startsWith('127.')) this.#socket.addMembership(group, address);
      return true;
    } catch (error) {
      const { message } = error as Error;
      this.#owner.notice(
        `Multicast cannot be sent from ${address} (${message}). Use ardrone-emulator exec, or unicast.`,
      );
      return false;
    }
  }
}

function enlargeBuffers(socket: Socket): void {
  try {
    socket.setSendBufferSize(SEND_BUFFER_BYTES);
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // Linux caps the size silently. The BSDs refuse a size over their limit, and the default is then kept.
  }
}
