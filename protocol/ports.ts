export type Transport = 'udp' | 'tcp';

export interface Service {
  /** The drone's own port number. */
  port: number;
  /** A model that is missing here does not have the service. */
  transport: { '1.0'?: Transport; '2.0'?: Transport };
  /** The name by which a `link` or `tcp` fault chooses this port. Ports with the same name suffer together. */
  link?: string;
  /** Whether the drone ignores all that a client writes to the TCP connection. */
  ignoresInput?: true;
  /** Whether the firmware itself listens on the TCP port, which then closes when the shell kills the firmware. */
  needsFirmware?: true;
  /** Whether a paired drone serves the port to every device, and not only to its owner. */
  ignoresPairing?: true;
  /** Its name in the ready line of `serve`, where the transport follows it. Without one, it is not listed. */
  label?: string;
  /** Takes the place of label and transport in the ready line. */
  protocol?: string;
}

const UDP = { '1.0': 'udp', '2.0': 'udp' } as const;
const TCP = { '1.0': 'tcp', '2.0': 'tcp' } as const;

/** Every network service of a drone. The numbers are from the developer guide, section 2.10, and the SDK's config.h. */
export const SERVICES = {
  at: { port: 5556, transport: UDP, link: 'commands', label: 'commands' },
  navdata: { port: 5554, transport: UDP, link: 'navdata', label: 'navdata' },
  video: {
    port: 5555,
    transport: { '1.0': 'udp', '2.0': 'tcp' },
    link: 'video',
    ignoresInput: true,
    needsFirmware: true,
    label: 'video',
  },
  record: { port: 5553, transport: { '2.0': 'tcp' }, link: 'record', ignoresInput: true, needsFirmware: true },
  control: {
    port: 5559,
    transport: TCP,
    link: 'control',
    ignoresInput: true,
    needsFirmware: true,
    label: 'configuration',
  },
  discovery: { port: 5552, transport: UDP },
  versionFtp: { port: 5551, transport: TCP, link: 'ftp', protocol: 'FTP' },
  mediaFtp: { port: 21, transport: TCP, link: 'ftp', protocol: 'FTP', ignoresPairing: true },
  telnet: { port: 23, transport: TCP, link: 'telnet', protocol: 'telnet' },
  mavlink: { port: 14_551, transport: { '2.0': 'udp' } },
} as const satisfies Record<string, Service>;

export type PortName = keyof typeof SERVICES;
export const PORT_NAMES = Object.keys(SERVICES) as PortName[];

/** The drone's own port numbers. */
export const PORTS = Object.fromEntries(PORT_NAMES.map((name) => [name, SERVICES[name].port])) as {
  readonly [Name in PortName]: (typeof SERVICES)[Name]['port'];
};

type Row = (typeof SERVICES)[PortName];
export type LinkName = Extract<Row, { link: string }>['link'];
export type TcpLinkName = Extract<Row, { link: string; transport: { '2.0': 'tcp' } }>['link'];
/** The UDP services whose datagrams pass through the link faults to the firmware. */
export type FirmwarePort = Extract<Row, { link: string; transport: { '1.0': 'udp' } | { '2.0': 'udp' } }>['port'];

/** The services that link faults can reach. */
export const LINKED_SERVICES = Object.values<Service>(SERVICES).filter(
  (service): service is Service & { link: LinkName } => service.link !== undefined,
);

export const usesTransport = ({ transport }: Service, wanted: Transport): boolean =>
  Object.values(transport).includes(wanted);

const linkNamesOf = (services: { link: LinkName }[]): LinkName[] => [...new Set(services.map(({ link }) => link))];

export const LINK_NAMES = linkNamesOf(LINKED_SERVICES);
export const TCP_LINK_NAMES = linkNamesOf(
  LINKED_SERVICES.filter((each) => usesTransport(each, 'tcp')),
) as TcpLinkName[];
