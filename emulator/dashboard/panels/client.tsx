import { computed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { PORTS } from '../../../protocol/ports.ts';
import { describeCommand } from '../../../scenarios/vocabulary/describe-command.ts';
import type { EmulatorInfo } from '../../http/feed-types.ts';
import { chosenDrone, sleep } from '../api.ts';
import { feed } from '../feed.ts';
import { Connection } from './connection.tsx';
import { Log } from './events.tsx';

function snippetFor({ host: ip, ports }: EmulatorInfo['drones'][number]): string {
  const lines =
    ports.at === PORTS.at
      ? [`const ip = '${ip}';`, 'const client = arDrone.createClient({ ip });']
      : [
          'const { UdpControl } = arDrone.Client;',
          'const { UdpNavdataStream } = arDrone.Client;',
          `const ip = '${ip}';`,
          'const client = arDrone.createClient({',
          `  ip, port: ${ports.video},`,
          '  udpControl: new UdpControl(',
          `    { ip, port: ${ports.at} }),`,
          '  udpNavdataStream: new UdpNavdataStream(',
          `    { ip, port: ${ports.navdata} }),`,
          '});',
        ];
  return [
    "const arDrone = require('ar-drone');",
    ...lines,
    'client.takeoff();',
    'client.after(8000, () => client.land());',
  ].join('\n');
}

function NoClient(): VNode | null {
  const isCopied = useSignal(false);
  const endpoint = feed.emulator.value?.drones[chosenDrone.value - 1];
  if (!endpoint) return null;
  const snippet = snippetFor(endpoint);
  const isByHand = feed.pilot.value.lastHolder === 'pilot';
  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(snippet);
    isCopied.value = true;
    await sleep(1500);
    isCopied.value = false;
  }
  return (
    <section>
      <div class="heading">
        <h2>{isByHand ? 'Flown by hand' : 'No client yet'}</h2>
        {navigator.clipboard && (
          <button type="button" onClick={copy}>
            {isCopied.value ? 'Copied' : 'Copy'}
          </button>
        )}
      </div>
      <p>
        {isByHand ? 'To hand over,' : 'Fly by hand, or'} point a client at {endpoint.host} and watch it here:
      </p>
      <pre>{snippet}</pre>
      <p class="muted">
        If its address is fixed, or it binds port 5554 itself, start it with{' '}
        <code>ardrone-emulator exec -- COMMAND</code>.
      </p>
    </section>
  );
}

function Findings(): VNode | null {
  const findings = feed.findings.value.toSorted(
    (one, other) => Number(other.level === 'warning') - Number(one.level === 'warning'),
  );
  if (findings.length === 0) return null;
  return (
    <section>
      <h2>Findings</h2>
      <ul class="findings">
        {findings.map(({ code, level, cause, cure, count }) => (
          <li key={`${code} ${cause}`} data-level={level}>
            <div class="heading">
              <b>{code}</b>
              <span class="muted">{count > 1 ? `${level}, ${count} times` : level}</span>
            </div>
            <p>{cause}</p>
            <p class="muted">{cure}</p>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Commands(): VNode {
  const lines = feed.commands.value.map((command) => ({
    timeMs: command.firstMs,
    text: describeCommand(command),
    count: command.count,
  }));
  return (
    <section>
      <h2>Commands</h2>
      <Log label="Commands" lines={lines} empty="Each accepted AT command shows here, with its repeats folded." />
    </section>
  );
}

/** A client that has left is still worth showing: it may have left because it was stuck. */
const showsClient = computed(() => feed.pilot.value.lastHolder === 'client');

export const ClientPanel = (): VNode => (
  <>
    {showsClient.value ? (
      <section>
        <h2>Connection</h2>
        <Connection />
      </section>
    ) : (
      <NoClient />
    )}
    <Findings />
    <Commands />
  </>
);
