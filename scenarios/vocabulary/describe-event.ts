import { formatInline, printable } from '../support/text.ts';
import type { UntimedEvent } from './events.ts';
import type { EmergencyCause, FlightState, LinkState, NavdataMode } from './state.ts';

const FLIGHT: Record<FlightState, string> = {
  landed: 'landed',
  takingOff: 'taking off',
  hovering: 'hovering',
  flying: 'flying',
  landing: 'landing',
  flipping: 'flipping',
  emergency: 'motors cut',
};

const LINK: Record<LinkState, string> = {
  none: 'no client',
  connected: 'commands are arriving',
  watchdog: 'watchdog: no command for 250 ms',
  lost: 'link lost: silence for 2 s, navdata stopped',
};

const NAVDATA: Record<NavdataMode, string> = {
  bootstrap: 'navdata in bootstrap mode: no options until general:navdata_demo is written',
  demo: 'navdata in demo mode, 15 Hz',
  full: 'navdata in full mode, 200 Hz',
};

const EMERGENCY: Record<EmergencyCause, string> = {
  user: 'ordered by the client',
  tilt: 'tilted past 90 degrees',
  cutout: 'a rotor was blocked or the drone was hit',
  motor: 'a motor has failed',
  battery: 'the battery is flat',
};

/** Describes an event in one short line, for logs and failure messages. */
export function describeEvent(event: UntimedEvent): string {
  switch (event.type) {
    case 'client':
      return `client seen at ${event.address}`;
    case 'link':
      return LINK[event.link];
    case 'navdata':
      return NAVDATA[event.navdata];
    case 'config':
      return `set ${event.key} = ${printable(event.value)}`;
    case 'flight':
      return FLIGHT[event.flight];
    case 'emergency':
      return `emergency: ${EMERGENCY[event.cause]}`;
    case 'crash':
      return `crash at ${event.speedMps.toFixed(1)} m/s`;
    case 'animation':
      return `flight animation ${event.animation}`;
    case 'waypoint':
      return `${event.arrived ? 'arrived at the' : 'flying to a'} waypoint, ${event.distanceM.toFixed(1)} m away`;
    case 'battery':
      return `battery ${event.level}: ${event.percent} %${event.level === 'critical' ? ', forced landing' : ''}`;
    case 'leds':
      return `LEDs play ${event.animation}`;
    case 'usbRecording':
      return `USB recording ${event.did}: ${event.path}`;
    case 'userbox':
      return `userbox ${event.did}: ${event.path}`;
    case 'file':
      return `FTP ${event.did} of ${printable(event.path)}`;
    case 'power':
      return event.on ? 'booted' : 'power off';
    case 'shell':
      return `shell: ${printable(event.command)}`;
    case 'firmware':
      return event.running ? 'program.elf started' : 'program.elf killed: no commands, navdata or video';
    case 'address':
      return event.address ? `now at ${printable(event.address)}` : 'ath0 is down or has no address';
    case 'video':
      return event.streaming ? 'video started' : 'video stopped';
    case 'fault':
      return `${event.active ? 'fault' : 'end of fault'} ${formatInline(event.action)}`;
    case 'step':
      return `${event.status === 'running' ? 'step' : event.status}: ${printable(event.label)}`;
    case 'reset':
      return 'reset to the start';
    case 'finding':
      return `${event.level} ${event.code}: ${event.cause} ${event.cure}`;
    case 'notice':
      return event.message;
  }
}
