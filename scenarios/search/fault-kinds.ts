// The kinds of fault that the search tries. Each is one that real drones, Wi-Fi or computers are known to show.

import type { StateBit } from '../../protocol/navdata/state.ts';
import type { Action } from '../vocabulary/actions.ts';
import type { Duration, Percent } from '../vocabulary/quantities.ts';
import { inSeconds } from './expectation.ts';
import type { PhaseGroup } from './moments.ts';
import type { TwinCode } from './twin-rules.ts';

/** What can be made shorter or milder. */
export interface Amount {
  durationMs?: number;
  percent?: number;
}

/** The rule that compares a flight with its twin, and the twin's fault. Without one, the twin has no fault at all. */
export interface Twin {
  rule: TwinCode;
  actions?(amount: Amount): Action[];
}

export interface FaultKind {
  /** For lists. */
  name: string;
  /** Starts a sentence that goes on with "at 3.2 s". */
  happening(amount: Amount): string;
  actions(amount: Amount): Action[];
  amount?: Amount;
  /** Where it strikes, the most telling place first. */
  groups: PhaseGroup[];
  /** It does not apply to a client that does not do this. */
  needs?: keyof Habits;
  /** Whether it can bring the drone down, so that the user's own rules for the mission cannot be kept. */
  endsFlight?: true;
  /** Whether it is weather, in which a client that goes astray is unwise but not at fault. */
  isWeather?: true;
  twin?: Twin;
}

/** What a client does in a flight without faults. */
export interface Habits {
  readsNavdata: boolean;
  /** Whether it reads navdata from a drone that has a compass. */
  readsCompass: boolean;
  readsVideo: boolean;
  waitsForAck: boolean;
  runsOnVirtualClock: boolean;
}

export const appliesTo = ({ needs }: FaultKind, habits: Habits | undefined): boolean =>
  !needs || Boolean(habits?.[needs]);

export const WHY_NOT: Record<keyof Habits, string> = {
  readsNavdata: 'it reads no navdata',
  readsCompass: 'it reads no navdata, or the drone has no compass',
  readsVideo: 'it reads no video over TCP',
  waitsForAck: 'it writes no configuration',
  runsOnVirtualClock: 'it was flown on the real clock',
};

const IN_AIR: PhaseGroup[] = ['movement', 'takeOff', 'hover', 'beforeLanding', 'landing'];
const EVERYWHERE: PhaseGroup[] = [...IN_AIR, 'connecting', 'configuring'];
const EARLY_FIRST: PhaseGroup[] = [
  'hover',
  'connecting',
  'takeOff',
  'movement',
  'configuring',
  'beforeLanding',
  'landing',
];

const lasting = ({ durationMs = 0 }: Amount): { for: Duration } => ({ for: inSeconds(durationMs) });
const share = ({ percent = 100 }: Amount): Percent => `${percent}%`;
const howLong = ({ durationMs = 0 }: Amount): string => `for ${durationMs / 1000} s`;

type Damage = Exclude<Action['corruptNavdata'], string | undefined>['fault'];

const damaging =
  (fault: Damage, garbled = false) =>
  (amount: Amount): Action[] => [
    { corruptNavdata: { fault, share: share(amount), ...(garbled && { garbled }) }, ...lasting(amount) },
  ];

/** So few packets are damaged that a careful client never goes long without a good one. */
const damage = (name: string, what: string, fault: Damage): FaultKind => ({
  name,
  happening: (amount) => `${amount.percent} % of the navdata packets ${what} ${howLong(amount)}, starting`,
  actions: damaging(fault),
  amount: { durationMs: 3000, percent: 30 },
  groups: EVERYWHERE,
  needs: 'readsNavdata',
});

/** The twin's packets are just as unfit, and differ only in what they hold. A client that drops them cannot tell. */
const misleading = (name: string, what: string, fault: Damage, rule: TwinCode): FaultKind => ({
  ...damage(name, what, fault),
  actions: damaging(fault, true),
  twin: { rule, actions: damaging(fault) },
});

/** The twin has the same fault, with its state bit hidden. */
function warning(action: Action, bit: StateBit, rule: TwinCode): Pick<FaultKind, 'actions' | 'twin' | 'needs'> {
  return {
    actions: () => [action],
    twin: { rule, actions: () => [action, { stateBits: { [bit]: false } }] },
    needs: 'readsNavdata',
  };
}

const lostCommand = (
  name: string,
  matching: 'takeoff' | 'land' | 'CONFIG',
  times: number,
  group: PhaseGroup,
): FaultKind => ({
  name,
  happening: () =>
    `A fault that loses the next ${times > 1 ? `${times} ${matching} commands` : `${matching} command`} began`,
  actions: () => [{ loseCommand: { matching, times } }],
  groups: [group],
});

export const FAULT_KINDS: FaultKind[] = [
  {
    name: 'low battery',
    happening: () => 'The battery fell to 15 %',
    ...warning({ battery: '15%' }, 'vbatLow', 'ignores-low-battery'),
    groups: EARLY_FIRST,
  },
  {
    name: 'sonar failure',
    happening: () => 'The sonar went deaf',
    ...warning({ sensor: { name: 'sonar', fault: 'off' } }, 'ultrasoundDeaf', 'ignores-sonar'),
    groups: ['hover', 'takeOff', 'movement', 'beforeLanding', 'landing'],
    endsFlight: true,
  },
  {
    name: 'emergency',
    happening: () => 'The motors cut out',
    actions: () => [{ emergency: 'cutout' }],
    groups: EARLY_FIRST,
    needs: 'readsNavdata',
    endsFlight: true,
  },
  {
    name: 'motor failure',
    happening: () => 'A motor died',
    actions: () => [{ motor: { number: 1, power: '0%' } }],
    groups: IN_AIR,
    needs: 'readsNavdata',
    endsFlight: true,
  },
  {
    name: 'reboot',
    happening: () => 'The drone rebooted',
    actions: () => [{ reboot: true }],
    groups: EVERYWHERE,
    needs: 'readsNavdata',
    endsFlight: true,
  },
  {
    name: 'lost navdata',
    happening: (amount) => `Navdata was lost ${howLong(amount)}`,
    actions: (amount) => [{ link: { port: 'navdata', blackout: true }, ...lasting(amount) }],
    amount: { durationMs: 4000 },
    groups: EVERYWHERE,
    needs: 'readsNavdata',
  },
  {
    name: 'lost link',
    happening: (amount) => `The Wi-Fi dropped out ${howLong(amount)}`,
    actions: (amount) => [{ link: { blackout: true }, ...lasting(amount) }],
    amount: { durationMs: 2400 },
    groups: EVERYWHERE,
  },
  {
    name: 'lossy Wi-Fi',
    happening: (amount) =>
      `The Wi-Fi lost ${amount.percent} % of the datagrams and delayed the rest ${howLong(amount)}, starting`,
    actions: (amount) => [{ link: { loss: share(amount), latency: '40ms', jitter: '40ms' }, ...lasting(amount) }],
    amount: { durationMs: 8000, percent: 30 },
    groups: EVERYWHERE,
  },
  {
    name: 'lost ACK',
    happening: (amount) => `Configuration writes got no ACK ${howLong(amount)}, starting`,
    actions: (amount) => [{ withholdAck: true, ...lasting(amount) }],
    amount: { durationMs: 2000 },
    groups: ['connecting', 'configuring'],
    needs: 'waitsForAck',
  },
  { ...lostCommand('lost write', 'CONFIG', 1, 'connecting'), needs: 'waitsForAck' },
  lostCommand('lost take-off', 'takeoff', 1, 'connecting'),
  lostCommand('lost landing', 'land', 10, 'beforeLanding'),
  misleading('damaged navdata', 'had wrong data and a wrong checksum', 'checksum', 'trusts-damaged-navdata'),
  misleading('stale navdata', 'were older than the one before', 'stale', 'trusts-stale-navdata'),
  damage('short packets', 'were cut short', 'truncated'),
  damage('zero-size options', 'had an option of size 0', 'zeroSize'),
  {
    ...damage('unknown options', 'had options that the SDK does not know', 'unknownTag'),
    amount: { durationMs: 4000, percent: 100 },
    twin: { rule: 'trips-on-unknown-option' },
  },
  {
    name: 'heading jump',
    happening: () => 'A jump of the heading by 120° at lift-off was set up',
    actions: () => [{ headingJump: 120 }],
    groups: ['connecting'],
    needs: 'readsCompass',
    twin: { rule: 'trusts-ground-heading' },
  },
  {
    name: 'frozen video',
    happening: (amount) => `The video froze ${howLong(amount)}`,
    actions: (amount) => [{ tcp: { fault: 'stall', port: 'video' }, ...lasting(amount) }],
    amount: { durationMs: 3000 },
    groups: ['hover', 'movement', 'takeOff', 'landing'],
    needs: 'readsVideo',
  },
  {
    name: 'closed video',
    happening: () => 'The video connection ended inside a frame',
    actions: () => [{ tcp: { fault: 'cut', port: 'video' } }],
    groups: ['takeOff', 'hover', 'movement', 'landing'],
    needs: 'readsVideo',
  },
  {
    name: 'busy computer',
    happening: (amount) => `The client's computer was busy and woke it up to 20 ms late ${howLong(amount)}, starting`,
    actions: (amount) => [{ clientLag: '20ms', ...lasting(amount) }],
    amount: { durationMs: 8000 },
    groups: ['connecting', 'configuring', 'takeOff', 'hover', 'beforeLanding'],
    needs: 'runsOnVirtualClock',
  },
  {
    name: 'wind',
    happening: () => 'A breeze of 1 m/s rose',
    actions: () => [{ wind: { speed: 1, from: 90 } }],
    groups: ['takeOff', 'movement'],
    isWeather: true,
  },
];
