import { computed, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { Choice } from '../../viewer/choice.tsx';
import { feed } from '../feed.ts';
import { ClientPanel } from './client.tsx';
import { ConfigPanel } from './config.tsx';
import { EventsPanel } from './events.tsx';
import { FaultsPanel } from './faults.tsx';
import { ScenarioPanel } from './scenario.tsx';

const PANELS = {
  client: ClientPanel,
  faults: FaultsPanel,
  scenario: ScenarioPanel,
  config: ConfigPanel,
  events: EventsPanel,
};

const shown = signal<keyof typeof PANELS>('client');
const warnings = computed(() => feed.findings.value.filter(({ level }) => level === 'warning').length);

export function Panels(): VNode {
  const Panel = PANELS[shown.value];
  const client = warnings.value > 0 ? `Client (${warnings.value})` : 'Client';
  const words = { client, faults: 'Faults', scenario: 'Scenario', config: 'Config', events: 'Events' };
  return (
    <aside class="card">
      <Choice label="Panel" words={words} chosen={shown} />
      <div class="panel" key={shown.value}>
        <Panel />
      </div>
    </aside>
  );
}
