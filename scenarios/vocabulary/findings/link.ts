import { note, warning } from './declaration.ts';

export const LINK_FINDINGS = {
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
};
