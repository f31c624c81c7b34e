import type { Peer } from '../../firmware/board.ts';
import { FtpError } from './ftp-error.ts';

/** A server that connects to lower ports can be used to attack their services (RFC 2577, section 3). */
const LOWEST_PORT = 1024;

/** Reads the argument of PORT (RFC 959). */
export function parsePort(argument: string): Peer {
  const bytes = /^\d{1,3}(,\d{1,3}){5}$/.test(argument) ? argument.split(',').map(Number) : [];
  if (bytes.length === 0 || bytes.some((byte) => byte > 255)) throw new FtpError(501, 'PORT takes h1,h2,h3,h4,p1,p2');
  return { address: bytes.slice(0, 4).join('.'), port: bytes[4] * 256 + bytes[5] };
}

/** Reads the argument of EPRT (RFC 2428), whose first character separates its fields. */
export function parseExtendedPort(argument: string): Peer {
  const [, protocol, address, port = '', rest] = argument.split(argument[0] ?? '|');
  if (rest !== '' || !/^\d{1,5}$/.test(port) || Number(port) > 65_535) {
    throw new FtpError(501, 'EPRT takes |1|address|port|');
  }
  if (protocol !== '1') throw new FtpError(522, 'Network protocol not supported, use (1)');
  return { address, port: Number(port) };
}

/** Returns why the server will not connect there. It connects to nobody but the client itself. */
export function refusalOf({ address, port }: Peer, clientAddress: string | undefined): string | undefined {
  if (address !== clientAddress) return `The data connection can go only to the client's own address, ${clientAddress}`;
  return port < LOWEST_PORT ? `The data connection cannot go to a port below ${LOWEST_PORT}` : undefined;
}
