import { networkInterfaces } from 'node:os';
import { readProc } from './proc.ts';

const ARP_COLUMNS = { address: 0, mac: 3 };
const UNRESOLVED = '00:00:00:00:00:00';

/**
 * Makes a function that tells whether a sender is the device with a given MAC address, which is in lower case. A client
 * on this machine may have paired with the address of any of its interfaces. Another machine's is known only on Linux.
 */
export function createOwnerTest(): (address: string, mac: string) => boolean {
  // The question comes with every datagram, so the last sender's addresses are kept once the kernel knows them.
  let last = { address: '', macs: [] as string[] };
  return (address, mac) => {
    if (last.address !== address || last.macs.length === 0) last = { address, macs: macsOf(address) };
    return last.macs.includes(mac);
  };
}

function macsOf(address: string): string[] {
  const own = Object.values(networkInterfaces()).flatMap((entries) => entries ?? []);
  if (address.startsWith('127.') || own.some((entry) => entry.address === address)) return own.map(({ mac }) => mac);
  const rows = readProc('self/net/arp').split('\n');
  return rows
    .map((row) => row.split(/\s+/))
    .flatMap((row) => (row[ARP_COLUMNS.address] === address ? row[ARP_COLUMNS.mac] : []))
    .filter((mac) => mac !== UNRESOLVED);
}
