export type { Attitude, Vector } from '../physics/geometry.ts';
export type { Hull } from '../physics/parameters.ts';
export type { AtCommand } from '../protocol/at/commands.ts';
export { applicationId, crc32Id, profileId } from '../protocol/config/ids.ts';
export type { LedColour } from '../protocol/leds.ts';
export type { StateBit } from '../protocol/navdata/state.ts';
export type { Failure, Outcome, RunOptions, ScenarioResult, ScenarioRun } from '../scenarios/runner/scenario-run.ts';
export type { ScenarioInput } from '../scenarios/runner/schema.ts';
export { UsageError } from '../scenarios/support/usage-error.ts';
export type { Action, Fault } from '../scenarios/vocabulary/actions.ts';
export type { CommandPattern } from '../scenarios/vocabulary/command-patterns.ts';
export type { Condition } from '../scenarios/vocabulary/conditions.ts';
export type { DroneEvent } from '../scenarios/vocabulary/events.ts';
export type { Finding, FindingCode, FindingLevel } from '../scenarios/vocabulary/findings.ts';
export type { ReceivedCommand } from '../scenarios/vocabulary/history.ts';
export type { DroneState, EmergencyCause, FlightState, LinkState, NavdataMode } from '../scenarios/vocabulary/state.ts';
export type { World } from '../scenarios/world-model/schema.ts';
export type { CheckHooks } from './check/check.ts';
export type { CheckOptions } from './check/options.ts';
export type { CheckReport } from './check/report.ts';
export type { Applied, Drone, WaitOptions } from './core/drone.ts';
export type { Datagram, DroneEvents } from './core/drone-events.ts';
export type { SimulationOptions } from './core/options.ts';
export type { Simulation } from './core/simulation.ts';
export { createSimulation } from './create-simulation.ts';
export type { ClientEnd } from './exec/client-end.ts';
export type { ExecControls, ExecReport } from './exec/library-exec.ts';
export type { ExecOptions } from './exec/options.ts';
export type { Peer } from './firmware/board.ts';
export type { FirmwareVersion, Quirk } from './firmware/profiles.ts';
export type { Endpoint } from './live/drone-server.ts';
export type { Emulator } from './live/emulator.ts';
export type { LiveClock, StepOptions } from './live/live-clock.ts';
export type { EmulatorOptions } from './live/options.ts';
export type { PictureOptions, SnapshotOptions } from './optics/camera-rig.ts';
export type { Intrinsics } from './optics/cameras.ts';
export type { CameraName, StillFormat } from './optics/view.ts';
export { type NavdataDifference, type ReplayOptions, type ReplayResult, replay } from './recording/replay.ts';
export { check, exec } from './run-client.ts';
export type { Ports } from './services/open-services.ts';
export { startEmulator } from './start-emulator.ts';
export {
  type ArDroneClientOptions,
  type ArDronePackage,
  createArDroneClient,
  stopArDroneClient,
} from './testing/ar-drone-client.ts';
export { createMemorySocket, type MemorySocket, type MemorySocketOptions } from './testing/memory-socket.ts';
export { followTimers } from './testing/timers.ts';
