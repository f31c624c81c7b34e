import type { PortName, Service } from '../../protocol/ports.ts';
import { SERVICES } from '../../protocol/ports.ts';
import type { Listeners, UdpPort } from '../network/listeners.ts';
import { followTcpFaults } from '../network/tcp-faults.ts';
import type { TcpLink } from '../network/tcp-link.ts';
import { openControl } from './control.ts';
import { openDiscovery } from './discovery.ts';
import { openMediaFtp, openVersionFtp } from './ftp/sites.ts';
import type { OpenService, ServiceContext, ServicePort } from './service.ts';

const openFirmwarePort: OpenService = (port) => port.serveFirmware();

/** The module for each row of `SERVICES`, in the order in which the ports are opened. */
const MODULES: Record<PortName, OpenService> = {
  navdata: openFirmwarePort,
  video: (port, { tcpVideo }) => (tcpVideo ? port.serveTcp(tcpVideo.video) : port.serveFirmware()),
  at: openFirmwarePort,
  control: openControl,
  record: async (port, { tcpVideo }) => tcpVideo && port.serveTcp(tcpVideo.record),
  discovery: openDiscovery,
  versionFtp: openVersionFtp,
  mediaFtp: openMediaFtp,
};

type SometimesAbsent = 'mediaFtp' | 'record';

/**
 * The port number of each service. `mediaFtp` is absent if its port cannot be opened, and `record` on an AR.Drone 1.0.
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
  const udpPorts = new Map<number, UdpPort>();
  drone.on('datagram', ({ port, data, to }) => udpPorts.get(port)?.send(data, to));
  drone.on('power', ({ on }) => {
    listeners.refusing = !on;
    if (!on) listeners.resetConnections();
  });

  const portOf = ({ port, link }: Service): ServicePort => {
    const requestedPort = portOffset === 'auto' ? 0 : port + portOffset;
    return {
      requestedPort,
      listeners,
      serveTcp: (accept) => listeners.tcp(requestedPort, accept, { link: tcpLinks[link ?? ''] }),
      async serveFirmware() {
        const opened = await listeners.udp(requestedPort, (data, from) => drone.receive(port, data, from));
        udpPorts.set(port, opened);
        return opened.port;
      },
    };
  };
  const ports: Partial<Ports> = {};
  for (const name of Object.keys(MODULES) as PortName[]) {
    const service: Service = SERVICES[name];
    ports[name] = service.transport[drone.io.profile.model] && (await MODULES[name](portOf(service), context));
  }
  return ports as Ports;
}
