import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import type { FindingCode } from '../../../scenarios/vocabulary/findings.ts';
import { chosenDrone } from '../api.ts';
import { feed, isAirborne } from '../feed.ts';

const CONFIG_REJECTIONS: FindingCode[] = [
  'unknown-key',
  'read-only-key',
  'bad-value',
  'wrong-config-ids',
  'needs-multiconfig',
];

interface ConnectionStep {
  name: string;
  status: 'passed' | 'pending' | 'failed' | 'skipped';
  /** What has happened, or else what the client must do next. */
  text: string;
}

const step = (name: string, isDone: boolean, done: string, next: string): ConnectionStep =>
  isDone ? { name, status: 'passed', text: done } : { name, status: 'pending', text: next };

/**
 * Describes a lost link. A client that goes silent on the ground has simply finished, unless there is a `link-lost`
 * finding since it connected.
 */
function lostLinkStep(navdataPort: number | undefined): ConnectionStep {
  const connectedMs = feed.events.value.findLast(({ type }) => type === 'client')?.timeMs ?? 0;
  const hasLinkLostFinding = feed.findings.value.some(
    ({ code, lastMs }) => code === 'link-lost' && lastMs > connectedMs,
  );
  const name = 'Wake-up';
  return hasLinkLostFinding || isAirborne.value
    ? { name, status: 'failed', text: `The link was lost after 2 s of silence. Wake UDP ${navdataPort} again.` }
    : { name, status: 'skipped', text: 'The client has left, with the drone on the ground.' };
}

function currentSteps(): ConnectionStep[] {
  const [state, about] = [feed.frame.value?.state, feed.emulator.value];
  if (!state || !about) return [];
  const ports = about.drones[chosenDrone.value - 1]?.ports ?? {};
  const changed = feed.config.value.filter(({ initial }) => initial !== undefined).length;
  const hasWritten = changed > 0 || state.navdata !== 'bootstrap';
  const refused = feed.findings.value.find(({ code }) => CONFIG_REJECTIONS.includes(code));
  const isAckSet = state.bits.includes('commandAck');
  const toVideo = about.model === '1.0' ? `Send 01 00 00 00 to UDP ${ports.video}` : `Connect to TCP ${ports.video}`;
  return [
    state.link === 'lost'
      ? lostLinkStep(ports.navdata)
      : step(
          'Wake-up',
          state.streaming.includes('navdata'),
          'Navdata is being sent.',
          `Send 01 00 00 00 to UDP ${ports.navdata}.`,
        ),
    step(
      'Bootstrap',
      state.navdata !== 'bootstrap',
      `Left, for ${state.navdata} mode.`,
      'Leave it by writing general:navdata_demo.',
    ),
    refused
      ? { name: 'Configuration', status: 'failed', text: refused.cause }
      : step(
          'Configuration',
          hasWritten,
          `${changed} ${changed === 1 ? 'key' : 'keys'} changed.`,
          `Send AT*CONFIG to UDP ${ports.at}.`,
        ),
    step(
      'ACK',
      hasWritten && !isAckSet,
      'Cleared.',
      isAckSet ? 'Bit 6 is set. Clear it with AT*CTRL=n,5,0.' : 'Wait for bit 6 after each write.',
    ),
    step('Video', state.streaming.includes('video'), 'Being sent.', `${toVideo}, if you want it.`),
  ];
}

/** The steps are held as JSON, so that the list renders again only when its content changes. */
const stepsJson = computed(() => JSON.stringify(currentSteps()));

export function Connection(): VNode {
  const all: ConnectionStep[] = JSON.parse(stepsJson.value);
  const stuck = all.find(({ status }) => status !== 'passed');
  const isNext = (each: ConnectionStep): boolean => each === stuck && each.status === 'pending' && each !== all.at(-1);
  return (
    <ol class="steps connection" aria-label="Connection">
      {all.map((each) => (
        <li key={each.name} data-status={isNext(each) ? 'running' : each.status}>
          <b>{each.name}</b>
          <span>{each.text}</span>
        </li>
      ))}
    </ol>
  );
}
