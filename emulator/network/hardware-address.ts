import { networkInterfaces } from 'node:os';
import { readProc } from './proc.ts';

const ARP_COLUMNS = { address: 0, mac: 3 };

/**
 * Makes a function that tells whether a sender is the device with a given MAC address, which is in lower case. A client
 * on this machine may have paired with the address of any of its interfaces. Another machine's is known only on Linux.
 */
export function createOwnerTest(): (address: string, mac: string) => boolean {
  // The last answer is kept, since the question comes with every datagram.
  let last = { address: '', mac: '', isOwner: false };
  return (address, mac) => {
    if (last.address !== address || last.mac !== mac) last = { address, mac, isOwner: macsOf(address).includes(mac) };
    return last.isOwner;
  };
}

function macsOf(address: string): string[] {
  const own = Object.values(networkInterfaces()).flatMap((entries) => entries ?? []);
  if (address.startsWith('127.') || own.some((entry) => entry.address === address)) return own.map(({ mac }) => mac);
  const rows = readProc('self/net/arp').split('\n');
  return rows
    .map((row) => row.split(/\s+/))
    .flatMap((row) => (row[ARP_COLUMNS.address] === address ? row[ARP_COLUMNS.mac] : []));
}
