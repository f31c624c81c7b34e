import { note, warning } from './declaration.ts';

export const LINK_FINDINGS = {
  'stale-sequence': warning(
    'A command numbered lower than the last accepted one is dropped.',
    'Number all commands from one rising counter, at the moment of sending. If you restart the counter, start at 1.',
  ),
  'sequence-not-rising': warning(
    'Commands that all have the same number are obeyed even when they arrive out of order.',
    'Give each command a higher number than the one before.',
  ),
  'two-senders': warning(
    'Two senders count their commands separately. The drone ignores the sender whose numbers are lower.',
    'Stop the other client, which may be left from an earlier test. Within one client, use one counter.',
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
  'navdata-not-woken': warning(
    'After a lost link, navdata stays off until the client asks for it again. Its last values are then stale.',
    'Send the wake-up to UDP 5554 again whenever no navdata has come for a second.',
  ),
  'unusual-wake-up': note(
    'A wake-up that starts with neither byte 1 nor byte 2 is answered by unicast and multicast. A drone may use only one.',
    'Send the bytes 01 00 00 00 for unicast, or 02 00 00 00 for multicast.',
  ),
  'navdata-unread': warning(
    'A client that has stopped reading navdata cannot notice a low battery, an emergency or a lost link.',
    'Read the navdata socket all through the flight, and keep the reader alive when a packet cannot be parsed.',
  ),
  paired: note(
    'A paired drone ignores every other device, also after a reboot.',
    'To end the pairing, write 00:00:00:00:00:00 to network:owner_mac from the paired device.',
  ),
  'locked-out': warning(
    'A drone that is paired with another device answers only ping and FTP port 21.',
    "Write only the client's own MAC address to network:owner_mac. To get back in, apply the action resetButton.",
  ),
};
