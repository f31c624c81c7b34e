import { note, warning } from './declaration.ts';

export const CONFIGURATION_FINDINGS = {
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
  'dump-refused': warning(
    'While the ACK bit is set, a request for the configuration or the id list gets no answer. This rests on one report.',
    'Send AT*CTRL=sequence,5,0 first.',
  ),
  'unknown-key': warning(
    'A write to a key that this firmware lacks is acknowledged and does nothing.',
    'Use a key from the configuration dump, as section:name.',
  ),
  'read-only-key': warning('A write to a read-only key is acknowledged but ignored.', 'Leave this key alone.'),
  'needs-multiconfig': warning(
    'Some keys can be written only after the client has set its configuration ids. Until then, a write is acknowledged but ignored.',
    'Set custom:session_id, custom:profile_id and custom:application_id, then send CONFIG_IDS before each CONFIG.',
  ),
  'wrong-config-ids': warning(
    'After a client has set configuration ids, each write needs its own CONFIG_IDS. Without that, it is acknowledged but ignored.',
    'Send AT*CONFIG_IDS=sequence,"session","profile","application", in that order, before each CONFIG.',
  ),
  'bad-value': warning(
    'A write with an invalid value is acknowledged but ignored.',
    'Send a value of the type and range that the key takes; floats go as decimal text here.',
  ),
  'misread-value': warning(
    'A value is accepted, but the drone reads it as something other than what was written.',
    'Send a plain number with no unit and a point for decimals, or TRUE or FALSE.',
  ),
  'value-out-of-range': warning(
    'A value outside the range that the guide advises is stored, but a real drone may not fly well with it.',
    'Stay within the range, and mind the units: radians, millimetres, and floats as decimal text.',
  ),
  'unadvised-setting': warning(
    'The developer guide says not to change this key. The value is stored, but its effect on a real drone is unknown.',
    'Leave the key at its default.',
  ),
  'setting-inactive': note(
    'A value is stored, but has no effect with the current settings, here or on a real drone.',
    'Do what the message names, or leave the write out.',
  ),
  'setting-replaced': note(
    'Writing control:outdoor or a custom:*_id key loads other stored values, which replace those that the client wrote earlier.',
    'Write the ids first, then control:outdoor, then the other keys.',
  ),
  'setting-not-emulated': note(
    'A value is stored, but the emulator does not act on it, so a pass here says nothing about it.',
    'Try this setting on a real drone.',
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
    'The drone cannot store another session, profile or application id.',
    'Write -all to custom:session_id at start-up, as the SDK does, and use fixed application and profile ids.',
  ),
};
