import { printable } from '../../../../scenarios/support/text.ts';
import { DRONE_MAC, type WifiSettings } from '../../wifi.ts';
import { CommandError, Unsupported } from '../errors.ts';
import type { Call, Commands } from './call.ts';

const DEVICE = 'ath0';
const MODES = new Map(Object.entries({ master: 'Master', managed: 'Managed', 'ad-hoc': 'Ad-Hoc' }));
/** These settings of `iwconfig` are accepted, but the emulator has no radio that they could change. */
const RADIO_SETTINGS = ['ap', 'channel', 'enc', 'freq', 'key', 'power', 'rate', 'txpower'];
const MAX_ESSID_BYTES = 32;
const MAX_ROUTES = 32;
/** The router that we assume leases the address this far above the drone's first one. */
const LEASE_OFFSET = 50;
const DISCOVER_PERIOD_MS = 3000;

function parseAddress(text = ''): number | undefined {
  const bytes = /^\d{1,3}(\.\d{1,3}){3}$/.test(text) ? text.split('.').map(Number) : [256];
  return bytes.some((byte) => byte > 255) ? undefined : bytes.reduce((sum, byte) => sum * 256 + byte);
}

function addressOf(text = ''): number {
  const address = parseAddress(text);
  if (address === undefined) throw new CommandError(`bad address '${text}'`);
  return address;
}

const formatAddress = (address: number): string => [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join('.');
const maskOf = (prefixLength: number): string => formatAddress(2 ** 32 - 2 ** (32 - prefixLength));

/** Changes the settings, and says so if the drone would have moved but cannot. */
function configure(call: Call, changes: Partial<WifiSettings>): void {
  const { wifi, journal } = call.machine.board;
  const before = wifi.settings;
  wifi.configure(changes);
  const { address, isUp } = wifi.settings;
  if (wifi.home.canMove || (address === before.address && (isUp || !before.isUp))) return;
  const typed = printable([call.name, ...call.args].join(' '));
  journal.addFinding(
    'address-not-changed',
    `After "${typed}" the drone still answers at ${wifi.address}, because the emulator changes no address of this machine.`,
  );
}

function describeInterface({ address, netmask, isUp }: WifiSettings): string[] {
  const broadcast = address && formatAddress(addressOf(address) | ~addressOf(netmask));
  return [
    `${DEVICE}      Link encap:Ethernet  HWaddr ${DRONE_MAC}  `,
    ...(address ? [`          inet addr:${address}  Bcast:${broadcast}  Mask:${netmask}`] : []),
    `          ${isUp ? 'UP BROADCAST RUNNING' : 'BROADCAST'} MULTICAST  MTU:1500  Metric:1`,
    '',
  ];
}

const LOOPBACK = [
  'lo        Link encap:Local Loopback  ',
  '          inet addr:127.0.0.1  Mask:255.0.0.0',
  '          UP LOOPBACK RUNNING  MTU:16436  Metric:1',
  '',
];

function addressSettings(text: string): Partial<WifiSettings> {
  const [, host, prefix] = /^(.*?)(?:\/(\d|[12]\d|3[012]))?$/s.exec(text) ?? [];
  const address = addressOf(host);
  const firstByte = address >>> 24;
  if (address === 0) return { address: undefined, isUp: true, routes: [] };
  if (firstByte === 0 || firstByte === 127 || firstByte >= 224) throw new CommandError('SIOCSIFADDR: Invalid argument');
  const netmask = maskOf(prefix ? Number(prefix) : firstByte < 128 ? 8 : firstByte < 192 ? 16 : 24);
  return { address: formatAddress(address), netmask, isUp: true, routes: [] };
}

function printRoutes(call: Call): void {
  const { address, netmask, isUp, routes } = call.machine.board.wifi.settings;
  const row = (destination: string, gateway: string, mask: string, flags: string, rest: string): string =>
    [destination, gateway, mask].map((cell) => cell.padEnd(16)).join('') + flags.padEnd(6) + rest;
  const own =
    address && isUp
      ? [{ destination: formatAddress(addressOf(address) & addressOf(netmask)), netmask, gateway: undefined }]
      : [];
  call.printLines([
    'Kernel IP routing table',
    row('Destination', 'Gateway', 'Genmask', 'Flags', 'Metric Ref    Use Iface'),
    ...[...own, ...routes].map(({ destination, gateway, netmask: mask }) =>
      row(destination, gateway ?? '0.0.0.0', mask, gateway ? 'UG' : 'U', `0      0        0 ${DEVICE}`),
    ),
  ]);
}

export const NETWORK_COMMANDS: Commands = {
  ifconfig(call) {
    const { wifi } = call.machine.board;
    const [device, ...words] = call.args;
    if (device === undefined || device === '-a') {
      return call.printLines([...(wifi.settings.isUp || device ? describeInterface(wifi.settings) : []), ...LOOPBACK]);
    }
    if (device === 'lo') return call.printLines(words.length === 0 ? LOOPBACK : []);
    if (device !== DEVICE) throw new Unsupported(`${device}: error fetching interface information: Device not found`);
    if (words.length === 0) return call.printLines(describeInterface(wifi.settings));
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (word === 'up') configure(call, { isUp: true });
      else if (word === 'down') configure(call, { isUp: false, routes: [] });
      else if (word === 'netmask') configure(call, { netmask: formatAddress(addressOf(words[++at])) });
      else if (word === 'broadcast' || word === 'mtu') at++;
      else if (/^\d/.test(word)) configure(call, addressSettings(word));
      else if (word !== 'inet') throw new Unsupported(`bad address '${word}'`);
    }
  },

  iwconfig(call) {
    const { wifi } = call.machine.board;
    const [device = DEVICE, ...words] = call.args;
    if (device !== DEVICE) throw new CommandError(`${device}: No such device`);
    if (words.length === 0) {
      const { essid = call.machine.ssid, mode } = wifi.settings;
      call.printLines([`${DEVICE}      AR6000 802.11g  ESSID:"${essid}"`, `          Mode:${MODES.get(mode)}`, '']);
    }
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (word === 'commit') continue;
      const value = words[++at];
      if (value === undefined) throw new CommandError(`too few arguments for "${word}"`);
      if (word === 'essid' && value.length <= MAX_ESSID_BYTES) wifi.configure({ essid: value });
      else if (word === 'mode' && MODES.has(value.toLowerCase())) wifi.configure({ mode: value.toLowerCase() });
      else if (word === 'essid' || word === 'mode') throw new CommandError(`invalid argument "${value}"`);
      else if (!RADIO_SETTINGS.includes(word)) throw new Unsupported(`unknown command "${word}"`);
      // A key may follow the way in which it is used.
      else if (/^(open|restricted)$/.test(value) && /^(s:|[\da-f-]+$)/i.test(words[at + 1] ?? '')) at++;
    }
  },

  route(call) {
    const { wifi } = call.machine.board;
    const [verb, target, ...words] = call.args.filter((arg) => !['-n', '-net', '-host'].includes(arg));
    if (verb === undefined) return printRoutes(call);
    if (verb !== 'add' && verb !== 'del') throw new Unsupported(`invalid argument '${verb}'`);
    const addressAfter = (word: string): string | undefined =>
      words.includes(word) ? formatAddress(addressOf(words[words.indexOf(word) + 1])) : undefined;
    const destination = target === 'default' ? '0.0.0.0' : formatAddress(addressOf(target?.split('/')[0]));
    const { address, netmask, isUp, routes } = wifi.settings;
    const others = routes.filter((route) => route.destination !== destination);
    if (verb === 'del' && others.length === routes.length) throw new CommandError('SIOCDELRT: No such process');
    if (verb === 'del') return wifi.configure({ routes: others });
    const gateway = addressAfter('gw');
    if (gateway && !(isUp && address && ((addressOf(gateway) ^ addressOf(address)) & addressOf(netmask)) === 0)) {
      throw new CommandError('SIOCADDRT: Network is unreachable');
    }
    if (others.length >= MAX_ROUTES) throw new Unsupported('SIOCADDRT: No buffer space available');
    const mask =
      addressAfter('netmask') ?? maskOf(target === 'default' ? 0 : Math.min(Number(target.split('/')[1]) || 32, 32));
    wifi.configure({ routes: [...others, { destination, netmask: mask, gateway }] });
  },

  *udhcpc(call) {
    const { wifi } = call.machine.board;
    const { flags } = call.options('bfnqRi:s:t:T:H:h:p:');
    if (flags.i !== DEVICE) throw new CommandError('SIOCGIFINDEX: No such device');
    call.print('udhcpc (v1.14.0) started\n');
    // A router answers only a drone that has joined its network.
    while (wifi.settings.mode !== 'managed' || !wifi.settings.isUp) {
      call.print('Sending discover...\n');
      yield* call.shell.job.sleep(DISCOVER_PERIOD_MS);
      if ('n' in flags || 'b' in flags) throw new CommandError('No lease, failing');
    }
    const home = addressOf(wifi.home.address);
    const address = formatAddress(home - (home % 256) + ((home + LEASE_OFFSET) % 256));
    call.printLines([
      'Sending discover...',
      `Sending select for ${address}...`,
      `Lease of ${address} obtained, lease time 86400`,
    ]);
    configure(call, { address, netmask: maskOf(24), routes: [] });
  },

  udhcpd({ machine: { processes }, args }) {
    const pid: number = processes.addWithinLimit({
      name: 'udhcpd',
      commandLine: ['udhcpd', ...args].join(' '),
      signal: () => processes.remove(pid),
    });
  },
};

export const WPA_COMMANDS: Commands = {
  /** The real program prints a hash of the passphrase. `wpa_supplicant` takes either form. */
  wpa_passphrase(call) {
    const [ssid, passphrase] = call.options('+', 2).operands;
    if (passphrase.length < 8 || passphrase.length > 63) throw new CommandError('Passphrase must be 8..63 characters');
    call.printLines(['network={', `\tssid="${ssid}"`, `\tpsk="${passphrase}"`, '}']);
  },

  *wpa_supplicant(call) {
    const { flags } = call.options('BdqD:i:c:');
    if (flags.i !== DEVICE) throw new CommandError('Failed to initialize driver interface', 255);
    const text = call.attempt(`Failed to read or parse configuration '${flags.c}'`, () =>
      call.shell.readText(flags.c ?? ''),
    );
    if (text === undefined) return 255;
    call.machine.board.wifi.configure({ mode: 'managed', essid: /\bssid="([^"\n]{0,32})"/.exec(text)?.[1] });
    if (!('B' in flags)) yield* call.shell.job.waitUntil(() => false);
    return 0;
  },
};
