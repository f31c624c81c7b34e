// The drone's two FTP servers.
import { printable } from '../../../scenarios/support/text.ts';
import type { DroneIo } from '../../core/drone-io.ts';
import { serveIfPossible } from '../optional-port.ts';
import type { OpenService } from '../service.ts';
import { ftpServer } from './server.ts';
import type { FtpOptions } from './session.ts';

/** Port 5551 serves version.txt, from which Parrot's SDK learns the firmware version. */
export const openVersionFtp: OpenService = ({ serveTcp, listeners }, { drone: { io } }) =>
  serveTcp(ftpServer(listeners, io.flash.update, reportingTo(io)));

/** Port 21 serves the userbox. Only some clients need it and most users may not listen on it, so it is optional. */
export const openMediaFtp: OpenService = (port, { drone: { io }, mediaSettled, notice }) =>
  serveIfPossible(port, ftpServer(port.listeners, io.flash.media, { ...reportingTo(io), settled: mediaSettled }), {
    name: 'FTP',
    loss: 'there is no userbox download and PS-Drone will not start',
    notice,
  });

function reportingTo(io: DroneIo): FtpOptions {
  return {
    onRefused: (verb, reason) =>
      io.addFinding('ftp-unsupported', `The FTP command ${printable(verb)} was refused: ${reason}.`, verb),
    onFile: (verb, path) => io.report({ type: 'file', did: verb === 'RETR' ? 'download' : 'upload', path }),
  };
}
