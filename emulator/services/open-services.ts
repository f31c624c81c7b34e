import type { PortName, Service } from '../../protocol/ports.ts';
import { SERVICES } from '../../protocol/ports.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Listeners } from '../network/listeners.ts';
import { followTcpFaults } from '../network/tcp-faults.ts';
import type { TcpLink } from '../network/tcp-link.ts';
import { openControl } from './control.ts';
import { openDiscovery } from './discovery.ts';
import { Firewall } from './firewall.ts';
import { serveFirmwarePort, whileFirmwareRuns } from './firmware-port.ts';
import { openMediaFtp, openVersionFtp } from './ftp/sites.ts';
import type { OpenService, ServiceContext, ServicePort } from './service.ts';
import { openTelnet } from './telnet.ts';

const HIGHEST_PORT = 65_535;

const openFirmwarePort: OpenService = (port) => port.serveFirmware();

/** Listens on a UDP port that is there only to explain a client's mistake, so the drone can do without it. */
async function listenForMistakes(port: ServicePort, number = port.requestedPort): Promise<number | undefined> {
  if (number > HIGHEST_PORT) return undefined;
  try {
    return await port.serveFirmware(number);
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

const openVideo: OpenService = async (port, { tcpVideo }) => {
  if (!tcpVideo) return port.serveFirmware();
  const number = await port.serveTcp(tcpVideo.video);
  // A client of the AR.Drone 1.0 asks for video over UDP.
  await listenForMistakes(port, number);
  return number;
};

/** The module for each row of `SERVICES`, in the order in which the ports are opened. */
const MODULES: Record<PortName, OpenService> = {
  navdata: openFirmwarePort,
  video: openVideo,
  at: openFirmwarePort,
  control: openControl,
  record: async (port, { tcpVideo }) => tcpVideo && port.serveTcp(tcpVideo.record),
  discovery: openDiscovery,
  versionFtp: openVersionFtp,
  mediaFtp: openMediaFtp,
  telnet: openTelnet,
  mavlink: async (port, { drone }) => (drone.io.profile.options.includes('gps') ? listenForMistakes(port) : undefined),
};

type SometimesAbsent = 'mediaFtp' | 'telnet' | 'record' | 'mavlink';

/**
 * The port number of each service. `mediaFtp`, `telnet` and `mavlink` are absent if they cannot be opened, and
 * `record` on an AR.Drone 1.0.
 */
export type Ports = Record<Exclude<PortName, SometimesAbsent>, number> & Partial<Record<SometimesAbsent, number>>;

/** Opens every service of a drone on real sockets, and resolves with the port numbers that they got. */
export async function openServices(
  context: ServiceContext,
  listeners: Listeners,
  portOffset: number | 'auto',
): Promise<Ports> {
  const { drone } = context;
  const tcpLinks: Partial<Record<string, TcpLink>> = followTcpFaults(drone, listeners);
  const firewall = new Firewall(drone, listeners);
  listeners.gate = firewall.forOwner;

  const portOf = ({ port, link, ignoresPairing, needsFirmware }: Service): ServicePort => {
    const requestedPort = portOffset === 'auto' ? 0 : port + portOffset;
    const tcpOptions = { link: tcpLinks[link ?? ''], gate: ignoresPairing ? firewall.whilePowered : firewall.forOwner };
    return {
      requestedPort,
      listeners,
      serveTcp: (accept) =>
        listeners.tcp(requestedPort, needsFirmware ? whileFirmwareRuns(drone, accept) : accept, tcpOptions),
      serveFirmware: (requested = requestedPort) =>
        serveFirmwarePort(context, { listeners, firewall }, { own: port, requested }),
    };
  };
  const ports: Partial<Ports> = {};
  for (const name of Object.keys(MODULES) as PortName[]) {
    const service: Service = SERVICES[name];
    ports[name] = service.transport[drone.io.profile.model] && (await MODULES[name](portOf(service), context));
  }
  return ports as Ports;
}
