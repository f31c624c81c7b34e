import { signal, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { parse } from 'yaml';
import { formatInline } from '../../../scenarios/support/text.ts';
import type { Action, Group } from '../../../scenarios/vocabulary/actions.ts';
import type { Refusal } from '../api.ts';
import { download } from '../download.ts';
import { feed } from '../feed.ts';
import { useApi } from '../use-api.ts';
import { FaultControls, RefusalNote } from './fault-controls.tsx';
import { type ActionSchema, formsOf } from './fault-forms.ts';
import { inject, injections, scenarioText, undo } from './injected-faults.ts';

interface OpenApiDocument {
  components: { schemas: { Action: ActionSchema } };
}

const GROUPS: Record<Group, string> = {
  drone: 'Drone',
  sensors: 'Sensors',
  world: 'World',
  link: 'Wi-Fi',
  data: 'Bad data',
};
const DURATIONS_S = [1, 3, 10, 30];

const duration = signal('');
const typed = signal('');

const withoutBraces = (value: unknown): string => formatInline(value).replace(/^{ (.*) }$/, '$1');

function injectForDuration(action: object, refusal: Refusal): void {
  inject({ ...action, ...(duration.value && { for: duration.value }) } as Action, refusal);
}

function save(): void {
  const about = feed.emulator.value;
  if (about) download('faults.yaml', new Blob([scenarioText(about)], { type: 'application/yaml' }));
}

export const ActiveFaults = (): VNode => (
  <ul class="active-faults" aria-label="Active faults">
    {feed.faults.value.map(({ id, action }) => (
      <li key={id} class="pill">
        <span title={withoutBraces(action)}>{withoutBraces(action)}</span>
        <button type="button" aria-label={`Undo ${withoutBraces(action)}`} onClick={() => undo(id)}>
          Undo
        </button>
      </li>
    ))}
  </ul>
);

/** Takes an action as a scenario file has it, for the rare forms that have no controls. */
function TypedAction(): VNode {
  const refusal = useSignal<string | undefined>(undefined);
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    try {
      inject(parse(`{ ${typed.value.trim().replace(/^{(.*)}$/, '$1')} }`), refusal);
    } catch {
      refusal.value = 'That is not YAML. Check the brackets and commas, as in: link: { loss: 30% }, for: 5s';
    }
  }
  return (
    <details class="typed-action">
      <summary class="muted">Write an action in YAML</summary>
      <form class="row" onSubmit={submit}>
        <input
          class="code"
          aria-label="An action of your own"
          placeholder="link: { loss: 60% }, for: 5s"
          required
          spellcheck={false}
          value={typed.value}
          onInput={({ currentTarget }) => (typed.value = currentTarget.value)}
        />
        <button type="submit">Apply</button>
      </form>
      <RefusalNote refusal={refusal} />
    </details>
  );
}

function Toolbar(): VNode {
  const count = injections.value.length;
  return (
    <div class="heading fault-toolbar">
      <select
        aria-label="Duration"
        value={duration.value}
        onChange={({ currentTarget }) => (duration.value = currentTarget.value)}
      >
        <option value="">Until undone</option>
        {DURATIONS_S.map((seconds) => (
          <option key={seconds} value={`${seconds}s`}>
            For {seconds} s
          </option>
        ))}
      </select>
      <button type="button" disabled={count === 0} onClick={save}>
        {count === 0 ? 'Save as scenario' : `Save ${count} as scenario`}
      </button>
    </div>
  );
}

export function FaultsPanel(): VNode {
  const declared = useApi<OpenApiDocument>('openapi.json')?.components.schemas.Action;
  const forms = declared ? formsOf(declared) : [];
  return (
    <>
      <Toolbar />
      {Object.entries(GROUPS).map(([group, title]) => (
        <section key={group} class="faults">
          <h2>{title}</h2>
          {forms
            .filter((form) => form.group === group)
            .map((form) => (
              <FaultControls key={form.verb} form={form} onInject={injectForDuration} />
            ))}
        </section>
      ))}
      <TypedAction />
    </>
  );
}
