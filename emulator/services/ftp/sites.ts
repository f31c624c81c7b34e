// The drone's two FTP servers.
import { printable } from '../../../scenarios/support/text.ts';
import type { DroneIo } from '../../core/drone-io.ts';
import { FileTree } from '../../firmware/file-tree.ts';
import type { OpenService } from '../service.ts';
import { ftpServer } from './server.ts';
import type { FtpOptions } from './session.ts';

/** Port 5551 serves version.txt, from which Parrot's SDK learns the firmware version. */
export const openVersionFtp: OpenService = ({ serveTcp, listeners }, { drone: { io } }) => {
  const files = new FileTree();
  files.write('/version.txt', Buffer.from(`${io.flash.config.text('general:num_version_soft')}\n`, 'latin1'));
  return serveTcp(ftpServer(listeners, files, reportingTo(io)));
};

/** Port 21 serves the userbox. Only some clients need it and most users may not listen on it, so it is optional. */
export const openMediaFtp: OpenService = async (
  { serveTcp, listeners, requestedPort },
  { drone: { io }, ...context },
) => {
  try {
    return await serveTcp(ftpServer(listeners, io.flash.media, { ...reportingTo(io), settled: context.mediaSettled }));
  } catch (error) {
    const denied = ((error as Error).cause as NodeJS.ErrnoException | undefined)?.code === 'EACCES';
    context.notice(
      `FTP port ${requestedPort} is ${denied ? 'not permitted to this user' : 'in use'}, so there is no userbox download and PS-Drone will not start. To have it, use ardrone-emulator exec.`,
    );
    return undefined;
  }
};

function reportingTo(io: DroneIo): FtpOptions {
  return {
    onRefused: (verb, reason) =>
      io.addFinding('ftp-unsupported', `The FTP command ${printable(verb)} was refused: ${reason}.`, verb),
    onFile: (verb, path) => io.report({ type: 'file', did: verb === 'RETR' ? 'download' : 'upload', path }),
  };
}
