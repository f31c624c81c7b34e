import { memoised } from '../../../physics/memoised.ts';
import type { Option } from '../../../protocol/navdata/declaration.ts';
import { LATE_OPTIONS } from '../../../protocol/navdata/late-options.ts';
import { OPTIONS, type OptionName } from '../../../protocol/navdata/options.ts';
import { NavdataPacket } from '../../../protocol/navdata/packet.ts';
import type { Board } from '../board.ts';
import { Models } from './models/models.ts';
import { calibrationOf } from './options/calibration.ts';
import { CAMERA_FILLERS } from './options/camera.ts';
import { type CommandEcho, fillCommandEcho } from './options/command-echo.ts';
import { constantFields } from './options/constants.ts';
import { CONTROL_FILLERS } from './options/control.ts';
import { ESTIMATE_FILLERS } from './options/estimates.ts';
import type { FillerSource, Fillers } from './options/filler.ts';
import { GPS_FILLERS } from './options/gps.ts';
import { COARSE_FLOATS } from './options/precision.ts';
import { SENSOR_FILLERS } from './options/sensors.ts';
import { isAloft } from './reported-motion.ts';
import type { FirmwareStatus } from './status.ts';

const FILLERS: Fillers = {
  ...ESTIMATE_FILLERS,
  ...SENSOR_FILLERS,
  ...CONTROL_FILLERS,
  ...CAMERA_FILLERS,
  ...GPS_FILLERS,
};

const constantsOf = memoised(constantFields);

/** Builds navdata packets from the drone's sensors, estimates and autopilot, converting to the protocol's units. */
export class Telemetry {
  readonly #packet: NavdataPacket;
  readonly #fillers: ((status: FirmwareStatus) => void)[] = [];
  readonly #visionDefined: boolean;
  readonly #models: Models;

  /** Bit n of `tagMask` selects the option with tag n, if the firmware has one. */
  constructor(board: Board, tagMask: number) {
    const { profile, quadrotor, config } = board;
    const isSelected = ({ tag }: Option): boolean => ((tagMask >>> tag) & 1) === 1;
    const names = profile.options.filter((name) => isSelected(OPTIONS[name]));
    const appended = profile.sendsLateOptions ? Object.values(LATE_OPTIONS).filter(isSelected) : [];
    this.#packet = new NavdataPacket(names, profile.optionSizes, { appended, coarseFloats: COARSE_FLOATS });
    // In every capture, a 2.0 sets this flag once it has left bootstrap mode, and a 1.0 never sets it.
    this.#visionDefined = profile.model === '2.0' && names.length > 0;
    const headingErrorRad = (): number => (isAloft(quadrotor) ? 0 : -board.impairments.headingJumpRad);
    const calibration = calibrationOf(profile);
    this.#models = new Models({ profile, quadrotor, calibration });
    const source = { profile, quadrotor, config, headingErrorRad, calibration, models: this.#models };
    for (const name of names) this.#prepare(name, constantsOf(profile)[name], source);
    const echo = this.#packet.appended.get(LATE_OPTIONS.commandEcho) as CommandEcho | undefined;
    if (echo) this.#fillers.push(() => fillCommandEcho(echo, quadrotor.autopilot.sticks));
  }

  /** Call this at every tick, before `packet` and whether or not one is due. */
  tick(status: FirmwareStatus): void {
    this.#models.step(status);
  }

  packet(sequence: number, status: FirmwareStatus): Uint8Array {
    for (const fill of this.#fillers) fill(status);
    return this.#packet.encode({ state: status.stateWord, sequence, visionDefined: this.#visionDefined });
  }

  #prepare<Name extends OptionName>(name: Name, constants: object | undefined, source: FillerSource): void {
    const fields = this.#packet.options[name];
    if (!fields) return;
    Object.assign(fields, constants);
    const fill = FILLERS[name];
    if (fill) this.#fillers.push((status) => fill(fields, source, status));
  }
}
