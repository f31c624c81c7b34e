import { CLIENT_MAC } from '../../firmware/pairing.ts';
import { DRONE_MAC } from '../../firmware/wifi.ts';
import { CLIENT_ADDRESS } from '../../network/addresses.ts';
import { readProc, statusField } from '../../network/proc.ts';
import { diagnose, privateNetworkError } from './errors.ts';
import { type Namespace, openNamespace, runTool, ToolFailure } from './namespace.ts';
import { candidatePaths, isExecutableFile } from './programs.ts';

const CAP_NET_ADMIN = 1n << 12n;
const CAP_SYS_ADMIN = 1n << 21n;

/** A new namespace inherits the host's setting for forwarding, so the drone drops others' packets by a route. */
const DRONE_ROUTES = ['route replace 224.0.0.0/4 dev ath0', 'route replace blackhole default'];

/**
 * Connections and name look-ups that only the default route could carry fail at once. Nothing would answer them, and
 * tools such as npm would wait for minutes.
 */
const FAIL_AT_ONCE = [
  'rule add priority 1 table main suppress_prefixlength 0',
  'rule add priority 2 ipproto 6 unreachable',
  'rule add priority 3 dport 53 unreachable',
];

/** For each side, a command that the drone's process can run to configure it. Each reads lines for `ip`. */
export type IpCommands = Record<'drone' | 'client', string[]>;

/** The network between a drone and its client. A prefix, put before a command, runs it on that side without forking. */
export interface Network {
  dronePrefix: string[];
  clientPrefix: string[];
  /** The process that holds the client's network open, if that is a private one. */
  clientHolderPid?: number;
  /** Only a private network has these. */
  ipCommands?: IpCommands;
  close(): Promise<void>;
}

/** Creates two network namespaces that are joined by a veth pair and have no other connection. */
export async function openPrivateNetwork(droneAddresses: string[]): Promise<Network> {
  if (process.platform !== 'linux') {
    throw privateNetworkError(
      `Network namespaces exist only on Linux, not ${process.platform}. Use a Linux VM or WSL 2.`,
    );
  }
  const unshare = findTool('unshare', 'util-linux');
  const nsenter = findTool('nsenter', 'util-linux');
  const ip = findTool('ip', 'iproute2');

  // An unprivileged user needs a user namespace, in which they are root and may configure the two networks.
  const asUser = !mayManageNetworks();
  const enter = ({ pid }: Namespace): string[] => [
    nsenter,
    `--target=${pid}`,
    '--net',
    ...(asUser ? ['--user', '--preserve-credentials'] : []),
    '--',
  ];
  // A nested user namespace gives the client its own uid and gid back, and no privileges over the network.
  const asOneself = asUser
    ? [unshare, `--map-user=${process.geteuid?.()}`, `--map-group=${process.getegid?.()}`, '--']
    : [];

  const namespaces: Namespace[] = [];
  const close = async (): Promise<void> => void (await Promise.all(namespaces.map((each) => each.close())));
  try {
    const client = await openNamespace([unshare, '--net', ...(asUser ? ['--map-root-user'] : []), '--']);
    namespaces.push(client);
    const drone = await openNamespace([...enter(client), unshare, '--net', '--']);
    namespaces.push(drone);

    const configure = (side: Namespace, lines: string[]): Promise<string> =>
      runTool([...enter(side), ...onlyInside(side), ip, '-batch', '-'], `${lines.join('\n')}\n`);
    await configure(client, [
      // If both ends have the same index, the kernel may take a second to notice that the link is up.
      `link add wlan0 index 101 address ${CLIENT_MAC} type veth peer name ath0 index 102 address ${DRONE_MAC} netns ${drone.pid}`,
      ...bringUp('wlan0', [CLIENT_ADDRESS]),
      // A drone's DHCP server names the drone as the router. Multicast and broadcast take this route too.
      `route add default via ${droneAddresses[0]}`,
    ]);
    await Promise.all([
      configure(drone, [...bringUp('ath0', droneAddresses), ...DRONE_ROUTES]),
      // A kernel without routing rules only makes such attempts slower to fail.
      configure(client, FAIL_AT_ONCE).catch(() => {}),
    ]);

    // Try the client's prefix now, because a later failure of it would look like a failure of the client.
    const clientPrefix = [...enter(client), ...asOneself];
    const seen = (await runTool([...clientPrefix, ip, '-4', '-oneline', 'address'])).match(/(?<=inet )[\d.]+/g) ?? [];
    if (seen.join() !== `127.0.0.1,${CLIENT_ADDRESS}`) {
      throw new ToolFailure(`the client's addresses are [${seen.join(', ')}]`);
    }
    // The drone's process is in the user namespace already, which cannot be entered twice.
    const ipFor = (side: Namespace) => [
      nsenter,
      `--target=${side.pid}`,
      '--net',
      '--',
      ...onlyInside(side),
      ip,
      '-batch',
      '-',
    ];
    const ipCommands = { drone: ipFor(drone), client: ipFor(client) };
    return { dronePrefix: enter(drone), clientPrefix, ipCommands, clientHolderPid: client.pid, close };
  } catch (error) {
    await close();
    throw error instanceof ToolFailure ? privateNetworkError(diagnose(error.message, asUser)) : error;
  }
}

/** Replaces the addresses of ath0. All are added anew, because removing the first of a subnet removes the others. */
export async function setDroneAddresses({ drone }: IpCommands, addresses: string[]): Promise<void> {
  const toClient = `route replace ${CLIENT_ADDRESS} dev ath0`;
  await runTool(
    drone,
    ['address flush dev ath0 scope global', ...bringUp('ath0', addresses), ...DRONE_ROUTES, toClient, ''].join('\n'),
  );
}

/**
 * Lets the client reach each address, in whatever subnet it is. The entry for the neighbour sends on at once what was
 * waiting for an answer to ARP, which the client would otherwise ask for again only after a second of real time.
 */
export async function announceDroneAddresses({ client }: IpCommands, addresses: string[]): Promise<void> {
  const lines = addresses.flatMap((address) => [
    `route replace ${address} dev wlan0 proto static`,
    `neighbour replace ${address} lladdr ${DRONE_MAC} dev wlan0 nud reachable`,
  ]);
  await runTool(client, ['route flush dev wlan0 proto static', ...lines, ''].join('\n'));
}

/** A command prefix that fails outside the namespace, so that no error can lead to reconfiguring the host's network. */
function onlyInside({ pid }: Namespace): string[] {
  const check = `[ /proc/self/ns/net -ef /proc/${pid}/ns/net ] && exec "$@"; echo nsenter entered no namespace >&2; exit 1`;
  return ['/bin/sh', '-c', check, 'sh'];
}

function bringUp(device: string, addresses: string[]): string[] {
  const additions = addresses.map((address) => `address add ${address}/24 broadcast + dev ${device}`);
  return ['link set lo up', ...additions, `link set ${device} up`];
}

function findTool(name: string, systemPackage: string): string {
  const path = candidatePaths(name, ['/usr/sbin', '/sbin']).find(isExecutableFile);
  if (!path) throw privateNetworkError(`The program ${name} is missing. Install the package ${systemPackage}.`);
  return path;
}

/** Checks the capabilities as well as the uid, because root in a container usually lacks them. */
function mayManageNetworks(): boolean {
  const held = BigInt(`0x${statusField(readProc('self/status'), 'CapEff') ?? 0}`);
  const needed = CAP_NET_ADMIN | CAP_SYS_ADMIN;
  return process.geteuid?.() === 0 && (held & needed) === needed;
}
