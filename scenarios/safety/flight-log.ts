import type { Vector } from '../../physics/geometry.ts';
import { DEG_PER_RAD } from '../../physics/maths.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import { PCMD_FLAGS } from '../../protocol/at/commands.ts';
import { INTENTS } from '../vocabulary/command-patterns.ts';
import type { DroneEvent } from '../vocabulary/events.ts';
import type { FlightState } from '../vocabulary/state.ts';
import type { NavdataTraffic, TickSnapshot } from '../vocabulary/watch.ts';
export const SAMPLE_MS = 50;
/** A client that floods the drone cannot fill the memory. */
const MAX_ENTRIES = 20_000;
/** A command that comes again after this long is logged again, even though it is the same. */
const REPEAT_MS = 250;

export type StickValues = Record<'roll' | 'pitch' | 'gaz' | 'yaw', number>;

const CENTRED: StickValues = { roll: 0, pitch: 0, gaz: 0, yaw: 0 };

/** The drone, and what its client is asking of it, at one moment. */
export interface Sample extends NavdataTraffic {
  timeMs: number;
  flight: FlightState;
  powered: boolean;
  position: Vector;
  headingDeg: number;
  streamsVideo: boolean;
  /** The sticks that are in effect. */
  sticks: StickValues;
  /** Whether the last REF that the drone accepted had the fly bit. */
  asksToFly: boolean;
  /** When the drone last accepted a REF, and a command of any kind. They are -1 before the first. */
  lastRefMs: number;
  lastCommandMs: number;
}

/** `failed` is a status other than 0, or a fatal signal. `stopped` is a client that was still running at the end. */
export type ClientExit = 'exited' | 'failed' | 'stopped';

/** All that the safety rules know of one flight. It is plain data, so that it can be sent to another process. */
export interface FlightLog {
  samples: Sample[];
  events: DroneEvent[];
  /** The accepted commands, with quick repeats left out. Their sequence numbers are all 0. */
  commands: { timeMs: number; command: AtCommand }[];
  exit: ClientExit;
  exitMs: number;
}

/** Keeps the log of one drone, from its tick snapshots. */
export class FlightLogger {
  readonly log: FlightLog = { samples: [], events: [], commands: [], exit: 'stopped', exitMs: 0 };
  readonly #latest = new Map<string, { text: string; timeMs: number }>();
  readonly #asked = { sticks: CENTRED, asksToFly: false, lastRefMs: -1, lastCommandMs: -1 };

  add({ state, traffic, commands, events }: TickSnapshot): void {
    const { log } = this;
    const { timeMs, flight, powered, position } = state;
    for (const command of commands) this.#addCommand(command, timeMs);
    for (const event of events) if (event.type !== 'step' && log.events.length < MAX_ENTRIES) log.events.push(event);
    // The watchdog centres the sticks.
    if (state.link !== 'connected') this.#asked.sticks = CENTRED;
    if (log.exit === 'stopped') log.exitMs = timeMs;
    if (timeMs % SAMPLE_MS !== 0 || log.samples.length >= MAX_ENTRIES) return;
    const headingDeg = state.attitude.yawRad * DEG_PER_RAD;
    const streamsVideo = state.streaming.includes('video');
    log.samples.push({ timeMs, flight, powered, position, headingDeg, streamsVideo, ...traffic, ...this.#asked });
  }

  #addCommand(command: AtCommand, timeMs: number): void {
    const asked = this.#asked;
    asked.lastCommandMs = timeMs;
    if (command.name === 'REF') {
      asked.lastRefMs = timeMs;
      asked.asksToFly = INTENTS.takeoff(command);
    } else if (command.name === 'PCMD' || command.name === 'PCMD_MAG') {
      const tilt = (value: number): number => (command.flags & PCMD_FLAGS.steer ? value || 0 : 0);
      asked.sticks = {
        roll: tilt(command.roll),
        pitch: tilt(command.pitch),
        gaz: command.gaz || 0,
        yaw: command.yaw || 0,
      };
    }
    const unnumbered = { ...command, sequence: 0 };
    const [text, earlier] = [JSON.stringify(unnumbered), this.#latest.get(command.name)];
    this.#latest.set(command.name, { text, timeMs });
    if (earlier?.text === text && timeMs - earlier.timeMs < REPEAT_MS) return;
    if (this.log.commands.length < MAX_ENTRIES) this.log.commands.push({ timeMs, command: unnumbered });
  }
}
