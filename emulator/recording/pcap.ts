// The classic pcap format, with packets that start at their IPv4 header (RFC 791) and hold UDP (RFC 768).
import { PORTS } from '../../protocol/ports.ts';
import type { Peer } from '../firmware/board.ts';
import { CLIENT_ADDRESS, privateHosts } from '../network/addresses.ts';
import type { TraceListener } from '../trace/trace-entry.ts';
import type { ExportFile } from './export-file.ts';

const MICROSECOND_MAGIC = 0xa1b2c3d4;
const LINKTYPE_RAW = 101;
const RECORD_HEADER_BYTES = 16;
const IP_HEADER_BYTES = 20;
const UDP_HEADER_BYTES = 8;
const MAX_PACKET_BYTES = 65_535;
const DONT_FRAGMENT = 0x4000;
const TIME_TO_LIVE = 64;
const UDP = 17;

function pcapHeader(): Buffer {
  const header = Buffer.alloc(24);
  header.writeUInt32LE(MICROSECOND_MAGIC, 0);
  header.writeUInt16LE(2, 4);
  header.writeUInt16LE(4, 6);
  header.writeUInt32LE(MAX_PACKET_BYTES, 16);
  header.writeUInt32LE(LINKTYPE_RAW, 20);
  return header;
}

/**
 * Builds the record of one UDP packet. A payload or port number that is too large for UDP is truncated; only a direct
 * call of `drone.receive` can produce one.
 */
function pcapRecord(timeMs: number, from: Peer, to: Peer, data: Uint8Array): Buffer {
  const packetBytes = Math.min(IP_HEADER_BYTES + UDP_HEADER_BYTES + data.length, MAX_PACKET_BYTES);
  const record = Buffer.alloc(RECORD_HEADER_BYTES + packetBytes);
  record.writeUInt32LE(Math.floor(timeMs / 1000), 0);
  record.writeUInt32LE((timeMs % 1000) * 1000, 4);
  record.writeUInt32LE(packetBytes, 8);
  record.writeUInt32LE(packetBytes, 12);

  const ip = record.subarray(RECORD_HEADER_BYTES, RECORD_HEADER_BYTES + IP_HEADER_BYTES);
  ip[0] = 0x40 | (IP_HEADER_BYTES / 4);
  ip.writeUInt16BE(packetBytes, 2);
  ip.writeUInt16BE(DONT_FRAGMENT, 6);
  ip[8] = TIME_TO_LIVE;
  ip[9] = UDP;
  ip.set(`${from.address}.${to.address}`.split('.').map(Number), 12);
  ip.writeUInt16BE(checksum(sumOfWords(ip)), 10);

  const udp = record.subarray(RECORD_HEADER_BYTES + IP_HEADER_BYTES);
  udp.writeUInt16BE(from.port & 0xffff, 0);
  udp.writeUInt16BE(to.port & 0xffff, 2);
  udp.writeUInt16BE(udp.length, 4);
  udp.set(data.subarray(0, udp.length - UDP_HEADER_BYTES), UDP_HEADER_BYTES);
  const pseudoHeader = sumOfWords(ip.subarray(12)) + UDP + udp.length;
  // In UDP a checksum of 0 means "no checksum", so a computed 0 is sent as 0xffff.
  udp.writeUInt16BE(checksum(pseudoHeader + sumOfWords(udp)) || 0xffff, 6);
  return record;
}

function sumOfWords(bytes: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum += at % 2 === 0 ? bytes[at] << 8 : bytes[at];
  return sum;
}

/** The Internet checksum. Its addition with end-around carry is the same as addition modulo 65535. */
const checksum = (sum: number): number => (0xffff - (sum % 0xffff)) % 0xffff;

/** Writes the UDP traffic as a capture on the client's machine would show it, with the addresses of `exec`. */
export function pcapWriter(file: ExportFile, drones: number): TraceListener {
  const addresses = privateHosts(drones);
  const droneAt = (drone: number, port: number): Peer => ({ address: addresses[drone - 1], port });
  const clientAt = (port: number): Peer => ({ address: CLIENT_ADDRESS, port });
  file.write(pcapHeader());
  return (timeMs, entry) => {
    if (entry.kind === 'packet') {
      file.write(pcapRecord(timeMs, droneAt(entry.drone, PORTS.navdata), clientAt(entry.port), entry.data));
    } else if (entry.kind === 'datagram') {
      const { from, drone, port, text } = entry;
      file.write(pcapRecord(timeMs, clientAt(from.port), droneAt(drone, port), Buffer.from(text, 'latin1')));
    }
  };
}
