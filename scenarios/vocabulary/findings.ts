/**
 * A `warning` is something that a drone ignores or refuses, or that is not known to work on one.
 * A `note` is a departure from the guide that real drones are known to put up with.
 */
export type FindingLevel = 'warning' | 'note';

interface FindingDeclaration {
  level: FindingLevel;
  meaning: string;
  cure: string;
}

const warning = (meaning: string, cure: string): FindingDeclaration => ({ level: 'warning', meaning, cure });
const note = (meaning: string, cure: string): FindingDeclaration => ({ level: 'note', meaning, cure });

/** Codes are stable: programs match on them. */
export const FINDINGS = {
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
    'A command with decimal text where a float pattern belongs is ignored.',
    'Send the signed integer that has the same 32 bits as the float: -0.8 is -1085485875.',
  ),
  'integer-float': warning(
    'A small integer where a float pattern belongs reads as zero or as not a number.',
    'Send the signed integer that has the same 32 bits as the float: 1.0 is 1065353216.',
  ),
  'surplus-arguments': warning('Arguments beyond the last known one are not used.', 'Leave them out.'),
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
    'Nothing needs to change; a new client can leave it out.',
  ),
  'loose-syntax': note(
    "A command departs from the guide's syntax in a way that real drones put up with.",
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
  'stale-sequence': warning(
    'A command numbered lower than the last accepted one is dropped.',
    'Number all commands from one rising counter, at the moment of sending, and start again from 1.',
  ),
  'watchdog-gap': warning(
    'After 250 ms without a command, the drone drops its last PCMD and hovers.',
    'Send REF and PCMD, or at least COMWDG, every 30 ms, also while waiting for something else.',
  ),
  'gap-on-ground': note(
    'After 250 ms without a command the watchdog trips, which does no harm on the ground.',
    'Make sure that the same pause cannot happen in flight: send at least COMWDG every 30 ms.',
  ),
  'link-lost': warning(
    'After 2 s of silence, navdata stops; a drone in the air hovers until its battery is flat.',
    'Keep sending commands, land before leaving, and wake navdata again after a silence.',
  ),
  'navdata-unread': warning(
    'A client that has stopped reading navdata cannot notice a low battery, an emergency or a lost link.',
    'Read the navdata socket all through the flight, and keep the reader alive when a packet cannot be parsed.',
  ),
  'left-in-air': warning(
    'A drone that is left in the air hovers, and drifts, until its battery is flat.',
    'Land in a handler that runs however the program ends, and repeat that REF until state bit 0 (flying) is clear.',
  ),
  'client-crash': warning(
    'The client cut the motors in the air, or flew the drone into something. No injected fault explains the crash.',
    'Land instead of setting REF bit 8, and keep clear of obstacles. If the mission needs more room, use the world "field".',
  ),
  'ref-fixed-bits': note(
    'REF lacks the five bits that the guide wants set. A 2.0 flies without them; 2011 firmware was reported not to.',
    'Add 290717696 to the REF argument, if the client is to fly old firmware too.',
  ),
  'reserved-bits': warning(
    'Bits of REF or of the PCMD flags that the guide reserves do nothing here. A drone may act on them.',
    'Send REF as 290717696, plus 512 to fly and 256 for an emergency. Keep the PCMD flags an integer from 0 to 7.',
  ),
  'stick-out-of-range': warning(
    'A PCMD value beyond 1 either way is clamped, and one that is not a number is taken as 0.',
    'Keep roll, pitch, gaz and yaw within -1..1, encoded as 32-bit floats.',
  ),
  'tilt-without-flag': warning(
    'Roll and pitch are not used while bit 0 of the PCMD flags is clear.',
    'Set the flags to 1 to tilt, and to 0 to hover.',
  ),
  'combined-yaw-off': note(
    'The combined-yaw flag does nothing unless the configuration allows it.',
    'Write 3 to control:control_level for turns by roll, or leave flag bit 1 clear.',
  ),
  'absolute-control-refused': warning(
    "Without a usable heading, the absolute-control flag is ignored and tilt follows the drone's own nose.",
    'On a 2.0, send PCMD_MAG with the heading of the controller and an accuracy of 0 or more.',
  ),
  'takeoff-in-emergency': warning(
    'A drone in emergency does not take off.',
    'Watch state bit 31; to clear it, send a REF with bit 8 clear and then one with bit 8 set.',
  ),
  'takeoff-low-battery': warning(
    'A drone with a low battery does not take off, and gives no error.',
    'Check state bit 15 before take-off, and tell the user to change the battery.',
  ),
  'takeoff-software-fault': warning(
    'A drone with a software fault does not take off.',
    'Check state bit 14 before take-off, and tell the user to restart the drone.',
  ),
  'emergency-persists': warning(
    'An emergency is not cleared while its cause is still there.',
    'Remove the cause that the state bits name, then send a new rising edge of REF bit 8.',
  ),
  'trim-in-flight': warning('FTRIM is ignored in flight.', 'Send FTRIM on level ground, before take-off.'),
  'calibration-refused': warning(
    'CALIB works only for device 0, the magnetometer of a 2.0, and only in flight.',
    'Take off, wait for the hover, then send AT*CALIB=sequence,0.',
  ),
  'animation-refused': warning(
    'A flight animation is played only in flight, and a flip only with charge and height to spare.',
    'Wait for the hover first. For a flip, climb higher and check the battery.',
  ),
  'trim-on-slope': warning(
    'FTRIM takes the present tilt to be level, so a drone that was trimmed on a slope drifts.',
    'Send FTRIM on level ground.',
  ),
  'unknown-ctrl-mode': warning(
    'CTRL modes other than 0, 4, 5 and 6 do nothing.',
    'Use 4 for the configuration, 5 to clear the ACK bit and 6 for the id list.',
  ),
  'ack-not-cleared': warning(
    'The ACK bit stays set until the client clears it, so it says nothing about later writes.',
    'When state bit 6 is set, send AT*CTRL=sequence,5,0 and wait for the bit to clear before the next CONFIG.',
  ),
  'ack-left-after-dump': note(
    'A request for the dump or the id list sets the ACK bit too, and it stays set.',
    'Send AT*CTRL=sequence,5,0 after reading the reply, or the next write will look acknowledged at once.',
  ),
  'unknown-key': warning(
    'A write to a key that this firmware lacks is acknowledged and does nothing.',
    'Use a key from the configuration dump, as section:name.',
  ),
  'read-only-key': warning('A write to a read-only key is acknowledged and refused.', 'Leave this key alone.'),
  'needs-multiconfig': warning(
    'A write to a key that is read-only in the default configuration is acknowledged and refused.',
    'Set custom:session_id, custom:profile_id and custom:application_id, then send CONFIG_IDS before each CONFIG.',
  ),
  'wrong-config-ids': warning(
    'Once any id is not the default, a write without matching CONFIG_IDS of its own is acknowledged and refused.',
    'Send AT*CONFIG_IDS=sequence,"session","profile","application", in that order, before each CONFIG.',
  ),
  'bad-value': warning(
    'A write whose value cannot be used is acknowledged and refused.',
    'Send a value of the type and range that the key takes; floats go as decimal text here.',
  ),
  'value-out-of-range': warning(
    'A value outside the range that the guide advises is stored, but a real drone may not fly well with it.',
    'Stay within the range, and mind the units: radians, millimetres, and floats as decimal text.',
  ),
  'unadvised-setting': warning(
    'A setting that the guide warns against is stored, but what a real drone makes of it is not known.',
    'Leave the key at its default.',
  ),
  'selection-cleared': note(
    'A write of detect:detect_type sets the three detect:detections_select_* keys to 0.',
    'Write detect:detect_type first, and the selections after it.',
  ),
  'roundel-not-sought': warning(
    'A drone hovers over a roundel only while its bottom camera looks for one.',
    'Write 12 to detect:detect_type for the black and white roundel, or 0 to control:flying_mode.',
  ),
  'too-many-stores': warning(
    'No more configurations are made once a category holds its limit.',
    'Write -all to custom:session_id at start-up, as the SDK does, and use fixed application and profile ids.',
  ),
  'storage-full': warning(
    'A userbox or picture that does not fit in the flash is lost.',
    'Download and delete old boxes over FTP.',
  ),
  'ftp-unsupported': note(
    'An FTP command that the emulator lacks is refused. It never opens a connection of its own.',
    'Use passive mode, as the SDK does.',
  ),
  'second-video-reader': warning(
    'Only the newest video connection is fed; older ones fall silent.',
    'Open one video connection, and share its frames inside the client.',
  ),
  'uvlc-bitrate-control': note(
    'Under bitrate control a real 1.0 varies the UVLC quantiser, which several decoders misread. The emulator keeps it at 31.',
    'Make sure that the decoder reads the quantiser of each picture, or write 0 to video:bitrate_ctrl_mode.',
  ),
  'slow-video-reader': warning(
    'A video reader that falls behind loses frames up to the next key frame.',
    'Read the socket all the time and decode somewhere else, or do not open it.',
  ),
  'unread-recording': note(
    'With video_codec 130 or 136 the H.264 goes to TCP 5553, and the live port carries MPEG-4 at 360p.',
    'Read TCP 5553 to keep the recording. For live H.264, use 129 or 131.',
  ),
} as const satisfies Record<string, FindingDeclaration>;

export type FindingCode = keyof typeof FINDINGS;
export const FINDING_CODES = Object.keys(FINDINGS) as FindingCode[];

/** Something that the client did which a real drone would silently ignore, refuse or merely tolerate. */
export interface Finding {
  code: FindingCode;
  level: FindingLevel;
  /** What happened the first time. */
  cause: string;
  cure: string;
  count: number;
  firstMs: number;
  lastMs: number;
}
