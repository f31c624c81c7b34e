import { feetOf } from '../../physics/feet.ts';
import type { Vector } from '../../physics/geometry.ts';
import { RAD_PER_DEG, STEP_MS } from '../../physics/maths.ts';
import { STATE_MASKS, type StateBit } from '../../protocol/navdata/state.ts';
import type { Service } from '../../protocol/ports.ts';
import { LINKED_SERVICES } from '../../protocol/ports.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { ParsedAction, Verb } from '../../scenarios/vocabulary/actions.ts';
import { withMoved } from '../../scenarios/world-model/moves.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { Board } from '../firmware/board.ts';
import type { Flight } from '../firmware/flight.ts';
import { UNPAIRED } from '../firmware/pairing.ts';
import { BOOT_MS } from '../firmware/power-cycle.ts';
import type { Profile } from '../firmware/profiles.ts';
import type { Impairments } from './impairments.ts';
import { videoKbitPerSUnder } from './video-link.ts';

export type ValueOf<Name extends Verb> = NonNullable<ParsedAction[Name]>;

/** The drone and the world that an action is applied to. */
export interface FaultTarget {
  readonly board: Board;
  /** Returns the `Flight` of the current firmware, which each boot replaces. */
  flight(): Flight;
  readonly world: World;
}

export interface Effect<Value> {
  /** The fault's duration when the action has no `for`. Without one, the fault lasts until it is undone. */
  defaultDurationMs?(value: Value): number | undefined;
  /** Whether the fault replaces an earlier one of its kind. The earlier one ends without being undone. */
  supersedes?: boolean;
  /** Whether `impair` depends on the fault's age, and so must run at every tick. */
  variesWithAge?: boolean;
  /**
   * Returns the feature that the fault needs and this drone lacks, to complete "Firmware 1.7.4 has no ...". It may also
   * throw a `UsageError`.
   */
  missingFeature?(value: Value, target: FaultTarget): string | undefined;
  /** Makes the fault's one-time change, and returns a function that undoes it. */
  begin?(value: Value, target: FaultTarget): () => void;
  /** Whether the fault has ended by itself, such as an emergency that the client has reset. */
  isOver?(target: FaultTarget): boolean;
  /** Adds the fault's lasting effect to the drone's combined impairments. */
  impair?(impairments: Impairments, value: Value, time: { ageMs: number; durationMs: number }): void;
}

const GUST_MS = 2000;
const SHOVE_MS = 100;
const BIAS_RAMP_MS = 5000;

type FlagName = { [Name in keyof Impairments]: Impairments[Name] extends boolean ? Name : never }[keyof Impairments];

const flag = (name: FlagName): Effect<true> => ({
  impair(impairments) {
    impairments[name] = true;
  },
});

/** Adds a wind to `windMps`. `fromDeg` is the direction that it comes from, clockwise from +x. */
function addWind(windMps: Vector, speedMps: number, fromDeg: number): void {
  windMps.x -= speedMps * Math.cos(fromDeg * RAD_PER_DEG);
  windMps.y += speedMps * Math.sin(fromDeg * RAD_PER_DEG);
}

function missingSensor(name: ValueOf<'sensor'>['name'], { options, hasMagnetometer }: Profile): string | undefined {
  if (name === 'gps') return options.includes('gps') ? undefined : 'GPS';
  return (name === 'magnetometer' || name === 'barometer') && !hasMagnetometer ? name : undefined;
}

/** Returns the first service that link faults know by this port name, or undefined for `all`. */
const serviceOn = (link: string): Service | undefined => LINKED_SERVICES.find((service) => service.link === link);

const missingTcpPort = (port: string, { model }: Profile): string | undefined =>
  serviceOn(port)?.transport[model] === 'tcp' ? undefined : `TCP ${port} port`;

/** Throws if a link fault could have no effect, since it would let a test pass without having tested anything. */
function refuseIneffectiveLinkFault(link: ValueOf<'link'>, { model }: Profile): void {
  const { port, direction, blackout, loss, latency, jitter, bandwidth } = link;
  const refuse = (reason: string, cure: string): never => {
    throw new UsageError(`${reason}, so this link fault would do nothing. ${cure}`);
  };
  if (port === 'commands' && direction === 'down') {
    refuse('The drone sends nothing from its command port', 'Use direction up, or port navdata.');
  }
  const service = serviceOn(port);
  if (service?.transport[model] !== 'tcp') return;
  if ([blackout, loss, latency, jitter, bandwidth].every((amount) => amount === undefined)) {
    refuse(`Port ${port} is TCP, which neither reorders nor doubles`, 'Use loss, latency, bandwidth or blackout.');
  }
  // A total outage upstream does have an effect: it blocks TCP's acknowledgements, which stalls the downstream too.
  if (service.ignoresInput && direction === 'up' && !blackout && loss !== 100) {
    refuse(`The drone reads nothing from its ${port} port`, 'Use direction down.');
  }
}

/**
 * The effect of each action. Those with neither `begin` nor `impair` affect network traffic or the client's clock:
 * the code for those looks them up in the `FaultList`.
 */
export const EFFECTS: { [Name in Verb]: Effect<ValueOf<Name>> } = {
  battery: {
    supersedes: true,
    begin(percent, { board }) {
      const before = board.quadrotor.battery.percent;
      board.quadrotor.battery.percent = percent;
      return () => {
        board.quadrotor.battery.percent = before;
      };
    },
  },
  batteryDrain: {
    impair(impairments, factor) {
      impairments.drainFactor = factor;
    },
  },
  emergency: {
    supersedes: true,
    begin(cause, target) {
      target.flight().latch(cause);
      return () => target.flight().unlatch();
    },
    isOver: ({ flight }) => flight().emergency === undefined,
  },
  cutout: flag('rotorBlocked'),
  motor: {
    impair({ motorPower }, { number, power }) {
      for (const index of number === 'all' ? motorPower.keys() : [number - 1]) motorPower[index] *= power / 100;
    },
  },
  reboot: { ...flag('poweredOff'), defaultDurationMs: () => BOOT_MS },
  softwareFault: flag('softwareFault'),
  usbKey: {
    impair(impairments, { free }) {
      impairments.usbKey = { freeKilobytes: 1000 * free };
    },
    missingFeature: (_, { board }) => (board.profile.model === '1.0' ? 'USB recording' : undefined),
  },
  unplugGps: { ...flag('gpsUnplugged'), missingFeature: (_, { board }) => missingSensor('gps', board.profile) },
  resetButton: {
    supersedes: true,
    begin(_, { board: { config } }) {
      const before = config.text('network:owner_mac');
      config.set('network:owner_mac', UNPAIRED);
      return () => config.set('network:owner_mac', before);
    },
  },
  stateBits: {
    impair(impairments, bits) {
      for (const [bit, on] of Object.entries(bits)) {
        if (on === undefined) continue;
        const mask = STATE_MASKS[bit as StateBit];
        impairments.setBits = on ? impairments.setBits | mask : impairments.setBits & ~mask;
        if (!on) impairments.clearBits |= mask;
      }
    },
  },

  sensor: {
    variesWithAge: true,
    missingFeature: ({ name }, { board }) => missingSensor(name, board.profile),
    impair({ sensors }, { name, fault, size = 0, axis = 'x' }, { ageMs }) {
      sensors[name] ??= {};
      const sensor = sensors[name];
      const amount = name === 'gyro' ? size * RAD_PER_DEG : size;
      if (fault === 'off' || fault === 'stuck') sensor[fault] = true;
      else if (fault === 'noise') sensor.noise = Math.hypot(sensor.noise ?? 0, amount);
      else {
        sensor.offset ??= { x: 0, y: 0, z: 0 };
        const isScalar = name === 'sonar' || name === 'barometer';
        sensor.offset[isScalar ? 'x' : axis] += amount * (fault === 'bias' ? Math.min(ageMs / BIAS_RAMP_MS, 1) : 1);
      }
    },
  },
  headingJump: {
    missingFeature: (_, { board }) => missingSensor('magnetometer', board.profile),
    isOver: ({ board }) => board.quadrotor.autopilot.mode === 'climbing',
    impair(impairments, jumpDeg) {
      impairments.headingJumpRad += jumpDeg * RAD_PER_DEG;
    },
  },

  wind: {
    impair(impairments, { speed, from, gusts }) {
      addWind(impairments.windMps, speed, from);
      impairments.gustsMps = Math.hypot(impairments.gustsMps, gusts);
    },
  },
  gust: {
    defaultDurationMs: () => GUST_MS,
    variesWithAge: true,
    impair: ({ windMps }, { speed, from }, { ageMs, durationMs }) =>
      addWind(windMps, speed * Math.sin((Math.PI * ageMs) / durationMs) ** 2, from),
  },
  shove: {
    defaultDurationMs: () => SHOVE_MS,
    impair({ pushMps2 }, [x, y, z], { durationMs }) {
      const durationS = (Math.ceil(durationMs / STEP_MS) * STEP_MS) / 1000;
      pushMps2.x += x / durationS;
      pushMps2.y += y / durationS;
      pushMps2.z += z / durationS;
    },
  },
  place: {
    supersedes: true,
    begin({ at: [x, y, z = 0], yaw, roll, pitch }, { board }) {
      const before = { position: feetOf(board.quadrotor.pose), attitude: { ...board.quadrotor.attitude } };
      const yawRad = yaw === undefined ? before.attitude.yawRad : yaw * RAD_PER_DEG;
      const attitude = { rollRad: roll * RAD_PER_DEG, pitchRad: pitch * RAD_PER_DEG, yawRad };
      board.quadrotor.place({ position: { x, y, z }, attitude });
      return () => board.quadrotor.place(before);
    },
    impair(impairments, { hold }) {
      impairments.held = hold;
    },
  },
  move: {
    missingFeature: ({ name, ...move }, { world }) => void withMoved(world, name, move),
    impair: ({ moves }, move) => void moves.push(move),
  },

  link: {
    impair(impairments, link) {
      impairments.videoLinkKbitPerS = Math.min(impairments.videoLinkKbitPerS, videoKbitPerSUnder(link));
    },
    missingFeature(link, { board: { profile } }) {
      const service = serviceOn(link.port);
      if (service && !service.transport[profile.model]) {
        return `${Object.values(service.transport)[0].toUpperCase()} ${link.port} port`;
      }
      refuseIneffectiveLinkFault(link, profile);
      return undefined;
    },
  },
  loseCommand: {},
  clientLag: {},
  tcp: {
    defaultDurationMs: ({ fault }) => (fault === 'reset' || fault === 'cut' ? STEP_MS : undefined),
    missingFeature: ({ port }, { board }) => missingTcpPort(port, board.profile),
  },

  corruptNavdata: {},
  withholdAck: flag('withholdsAck'),
  corruptVideo: {},
  clockOffset: {
    impair({ clockOffsetsMs }, { navdata = 0, video = 0 }) {
      clockOffsetsMs.navdata += Math.round(navdata);
      clockOffsetsMs.video += Math.round(video);
    },
    missingFeature: ({ navdata }, { board }) =>
      navdata === undefined && !board.profile.paveHeaderBytes ? 'clock in its video' : undefined,
  },
};
