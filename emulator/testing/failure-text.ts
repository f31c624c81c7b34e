// What a failed test is told about a drone.

import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { Finding } from '../../scenarios/vocabulary/findings.ts';
import { describeHistory, seconds } from '../../scenarios/vocabulary/history.ts';
import type { Drone } from '../core/drone.ts';

export function findingLines(findings: readonly Finding[]): string[] {
  return findings.flatMap(({ level, code, cause, cure, count, firstMs }) => [
    `${seconds(firstMs).padStart(10)}  ${level} ${code}${count > 1 ? ` (${count} times)` : ''}: ${cause}`,
    `${' '.repeat(12)}${cure}`,
  ]);
}

/** A test that ran out of time does not say by itself which step it was waiting for. */
export function unfinished(scenario: ScenarioRun | undefined, message: string): string[] {
  const failure = scenario?.result.failure;
  if (!failure || message.includes(failure.message)) return [];
  return ['', failure.message, ...failure.details];
}

/** The lines to add to a failure's message. They leave out what it has told already. */
export function account(drones: readonly Drone[], message: string): string[] {
  return drones.flatMap((drone) => {
    const { flight, position, battery, timeMs } = drone.state;
    const who = drones.length > 1 ? `Drone ${drone.number}` : 'The drone';
    const place = [position.x, position.y, position.z].map((metres) => Number(metres.toFixed(2))).join(', ');
    const history = describeHistory(drone);
    const untold = drone.findings.filter(({ cause }) => !message.includes(cause));
    return [
      '',
      `${who} at ${seconds(timeMs)}: ${flight} at [${place}], battery ${Math.round(battery)} %.`,
      ...(drones.length === 1 && message.includes(history[0]) ? [] : history),
      ...(untold.length > 0 ? ['Findings:', ...findingLines(untold)] : []),
    ];
  });
}
