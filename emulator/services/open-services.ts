import { PORTS, type PortName } from '../../protocol/ports.ts';
import { printable } from '../../scenarios/support/text.ts';
import type { Drone } from '../core/drone.ts';
import { isBlackedOut } from '../faults/link-faults.ts';
import { FileTree } from '../firmware/file-tree.ts';
import type { Connection } from '../network/connection.ts';
import type { Listeners, UdpPort } from '../network/listeners.ts';
import { followTcpFaults } from '../network/tcp-faults.ts';
import { ControlPort } from './control.ts';
import { serveDiscovery } from './discovery.ts';
import { serveFtp } from './ftp/server.ts';

type SometimesAbsent = 'mediaFtp' | 'record';

/** `mediaFtp` is absent where port 21 cannot be had, and `record` on an AR.Drone 1.0. */
export type Ports = Record<Exclude<PortName, SometimesAbsent>, number> & Partial<Record<SometimesAbsent, number>>;

export interface PortServices {
  portOffset: number | 'auto';
  /** Takes the connections to the video ports of a 2.0. */
  tcpVideo: Record<'video' | 'record', (connection: Connection) => void> | undefined;
  /** Resolves when the drone's files are up to date. */
  mediaSettled(): Promise<void>;
  notice(message: string): void;
}

/** Puts a drone on real sockets, and gives the ports that they have. */
export async function openPorts(drone: Drone, listeners: Listeners, services: PortServices): Promise<Ports> {
  const { portOffset, tcpVideo } = services;
  const { config, media, journal } = drone.board;
  const wanted = (name: PortName): number => (portOffset === 'auto' ? 0 : PORTS[name] + portOffset);

  const udpPorts = new Map<number, UdpPort>();
  const udp = async (name: PortName): Promise<number> => {
    const opened = await listeners.udp(wanted(name), (data, from) => drone.receive(PORTS[name], data, from));
    udpPorts.set(PORTS[name], opened);
    return opened.port;
  };
  drone.on('datagram', ({ port, data, to }) => udpPorts.get(port)?.send(data, to));

  const links = followTcpFaults(drone, listeners);
  const tcp = (name: 'video' | 'record' | 'control', accept: (connection: Connection) => void): Promise<number> =>
    listeners.tcp(wanted(name), accept, { link: links[name] });

  const control = new ControlPort();
  drone.on('reply', (reply) => control.send(reply));
  drone.on('power', ({ on }) => {
    listeners.refusing = !on;
    if (!on) listeners.resetConnections();
  });

  const updateFiles = new FileTree();
  updateFiles.write('/version.txt', Buffer.from(`${config.text('general:num_version_soft')}\n`, 'latin1'));
  const ftpOptions = {
    link: links.ftp,
    onUnsupported: (command: string) =>
      journal.addFinding('ftp-unsupported', `The FTP command ${printable(command)} was refused.`, command),
    onFile: (verb: 'RETR' | 'STOR', path: string) =>
      journal.report({ type: 'file', did: verb === 'RETR' ? 'download' : 'upload', path }),
  };
  // Only some clients need port 21, and most users may not listen on it.
  const withoutMediaFtp = (error: Error): undefined => {
    const denied = (error.cause as NodeJS.ErrnoException | undefined)?.code === 'EACCES';
    services.notice(
      `FTP port ${wanted('mediaFtp')} is ${denied ? 'not permitted to this user' : 'in use'}, so there is no userbox download and PS-Drone will not start. To have it, use ardrone-emulator exec.`,
    );
  };

  return {
    navdata: await udp('navdata'),
    video: tcpVideo ? await tcp('video', tcpVideo.video) : await udp('video'),
    at: await udp('at'),
    control: await tcp('control', (connection) => control.accept(connection)),
    record: tcpVideo && (await tcp('record', tcpVideo.record)),
    discovery: await serveDiscovery(listeners, wanted('discovery'), () => !isBlackedOut(drone.faultList)),
    versionFtp: await serveFtp(listeners, wanted('versionFtp'), updateFiles, ftpOptions),
    mediaFtp: await serveFtp(listeners, wanted('mediaFtp'), media, {
      ...ftpOptions,
      settled: services.mediaSettled,
    }).catch(withoutMediaFtp),
  };
}
