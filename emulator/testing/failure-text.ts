// Builds the text about the drones that is added to the message of a failed test.

import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { Finding } from '../../scenarios/vocabulary/findings.ts';
import { describeHistory, formatSeconds } from '../../scenarios/vocabulary/history.ts';
import type { Drone } from '../core/drone.ts';

export function findingLines(findings: readonly Finding[]): string[] {
  return findings.flatMap(({ level, code, cause, cure, count, firstMs }) => [
    `${formatSeconds(firstMs).padStart(10)}  ${level} ${code}${count > 1 ? ` (${count} times)` : ''}: ${cause}`,
    `${' '.repeat(12)}${cure}`,
  ]);
}

/**
 * Describes the scenario's failure, unless `message` already does. The message of a test that timed out does not say
 * which step it was waiting for.
 */
export function scenarioFailureLines(scenario: ScenarioRun | undefined, message: string): string[] {
  const failure = scenario?.result.failure;
  if (!failure || message.includes(failure.message)) return [];
  return ['', failure.message, ...failure.details];
}

/** Describes each drone's state, history and findings, leaving out what `message` already contains. */
export function droneStatusLines(drones: readonly Drone[], message: string): string[] {
  return drones.flatMap((drone) => {
    const { flight, position, battery, timeMs } = drone.state;
    const who = drones.length > 1 ? `Drone ${drone.number}` : 'The drone';
    const place = [position.x, position.y, position.z].map((metres) => Number(metres.toFixed(2))).join(', ');
    const history = describeHistory(drone);
    const newFindings = drone.findings.filter(({ cause }) => !message.includes(cause));
    return [
      '',
      `${who} at ${formatSeconds(timeMs)}: ${flight} at [${place}], battery ${Math.round(battery)} %.`,
      ...(drones.length === 1 && message.includes(history[0]) ? [] : history),
      ...(newFindings.length > 0 ? ['Findings:', ...findingLines(newFindings)] : []),
    ];
  });
}
