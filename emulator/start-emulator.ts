import { resolveOptions } from '../scenarios/support/resolve-options.ts';
import { withScenario } from './assembly/scenario-settings.ts';
import { Emulator } from './live/emulator.ts';
import { EMULATOR_RULES, type EmulatorOptions } from './live/options.ts';
import { findFreeHost } from './network/free-host.ts';
import type { Recorder } from './recording/recorder.ts';
import type { TimeSource } from './time/time-source.ts';
import { wallClock } from './time/time-source.ts';
import { RECENT_FLIGHT, type TraceLimits } from './trace/trace-builder.ts';

/** Starts drones on real sockets, in real time. It resolves once all ports listen. */
export function startEmulator(options: EmulatorOptions = {}): Promise<Emulator> {
  return startEmulatorOn(wallClock, options, options?.httpPort === undefined ? undefined : RECENT_FLIGHT);
}

/** @internal With `traceLimits`, the emulator keeps what a report page needs from its start. */
export async function startEmulatorOn(
  time: TimeSource,
  options: EmulatorOptions,
  traceLimits?: TraceLimits,
): Promise<Emulator> {
  const { scenario, settings } = withScenario(resolveOptions(options, EMULATOR_RULES), options);
  if (settings.host === 'auto') settings.host = await findFreeHost(settings.drones, settings.portOffset);
  const emulator = new Emulator(settings, time);
  try {
    let recorder: Recorder | undefined;
    if (settings.record !== undefined) {
      const { Recorder } = await import('./recording/recorder.ts');
      const onFailure = (message: string): void => {
        emulator.recordingFailure = message;
        emulator.notice(`${message} The flight goes on.`);
      };
      recorder = new Recorder(settings.record, emulator.simulation, onFailure, {
        renumbersPorts: time.isVirtual,
      });
      emulator.annotationListeners.push(recorder.add);
      emulator.onClose(() => recorder?.close());
    }
    if (traceLimits) emulator.keepTrace(traceLimits);
    if (scenario) emulator.simulation.play(scenario, settings);
    await emulator.listen();
    if (settings.httpPort !== undefined) {
      const { serveHttp } = await import('./http/server.ts');
      const http = await serveHttp(emulator, {
        host: settings.httpHost,
        port: settings.httpPort,
        token: settings.token,
      });
      emulator.url = http.url;
      emulator.onClose(http.close);
    }
    recorder?.open();
  } catch (error) {
    await emulator.close();
    throw error;
  }
  emulator.clock.speed = settings.speed;
  if (!settings.paused) emulator.clock.resume();
  return emulator;
}
