import { note, warning } from './declaration.ts';

export const COMMAND_FINDINGS = {
  'datagram-too-long': warning(
    'A datagram of over 1024 characters is dropped whole.',
    'Spread the commands over several datagrams.',
  ),
  'malformed-command': warning(
    'A command that cannot be read is ignored.',
    'Send AT*NAME=sequence,arguments with no spaces, integers in decimal and strings in double quotes.',
  ),
  'unterminated-command': warning(
    'A command with no CR after it is ignored.',
    'End every command with CR (\\r), in the same datagram.',
  ),
  'line-feed-ending': warning(
    'A command that ends in LF alone is ignored by a 1.0, and not known to work on a 2.0.',
    'End every command with CR (\\r).',
  ),
  'decimal-float': warning(
    'A command that gives a float as decimal text, such as 0.5, is ignored.',
    'Send the signed integer that has the same 32 bits as the float: -0.8 is -1085485875.',
  ),
  'integer-float': warning(
    'Where a float is expected, a small integer such as 1 or -1 is read as zero or as NaN.',
    'Send the signed integer that has the same 32 bits as the float: 1.0 is 1065353216.',
  ),
  'surplus-arguments': warning('Extra arguments at the end of a command are ignored.', 'Leave them out.'),
  'unknown-command': warning(
    'A command with an unknown name keeps the link alive and does nothing else.',
    'Check its spelling; names are in capitals.',
  ),
  'laboratory-command': warning(
    "A command meant for Parrot's laboratory keeps the link alive and does nothing else here. A drone may act on it.",
    'Do not rely on it; use PCMD and the configuration keys.',
  ),
  'inert-command': note(
    'PMODE and MISC have no known effect.',
    'Nothing needs to change; a new client can leave them out.',
  ),
  'loose-syntax': note(
    "A command departs from the developer guide's syntax, but real drones accept it.",
    'Send every argument, put strings in double quotes, write keys in lower case and end the datagram at its last CR.',
  ),
  'stray-bytes': note(
    'Binary data on the command port is skipped.',
    'Send wake-up bytes to the navdata port, and only AT commands to the command port.',
  ),
  'wrong-port': warning(
    'An AT command on any port but the command port is not carried out.',
    'Send commands to UDP 5556, and only the wake-up to UDP 5554.',
  ),
  'client-of-1.0': warning(
    'The client is written for an AR.Drone 1.0, and gets no video from a 2.0.',
    'Start the emulator with --firmware 1.7.4. To support a 2.0, read the video from TCP 5555.',
  ),
  'client-of-2.0': warning(
    'PCMD_MAG is a command of the AR.Drone 2.0. A 1.0 is assumed to ignore it, since the SDK never sends it to one.',
    'Send PCMD to a 1.0.',
  ),
  'mavlink-not-emulated': warning(
    'A drone with the GPS receiver also speaks MAVLink. The emulator does not, since too little is known about it.',
    'Fly with AT commands, and write GPS waypoints to control:flying_camera_mode.',
  ),
};
