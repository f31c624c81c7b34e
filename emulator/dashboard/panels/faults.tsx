import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { parse } from 'yaml';
import { formatInline } from '../../../scenarios/support/text.ts';
import type { Action } from '../../../scenarios/vocabulary/actions.ts';
import { errorMessage } from '../api.ts';
import { feed } from '../feed.ts';
import { useApi } from '../use-api.ts';
import { inject, injections, scenarioText, undo } from './injected-faults.ts';

/** An action, as the OpenAPI description declares it. */
interface ActionSchema {
  description: string;
  examples: unknown[];
  'x-group'?: string;
}

interface OpenApiDocument {
  components: { schemas: { Action: { properties: Record<string, ActionSchema> } } };
}

const GROUPS = { drone: 'Drone', sensors: 'Sensors', world: 'World', link: 'Wi-Fi', data: 'Bad data' };
const DURATIONS = ['1s', '3s', '10s', '30s'] as const;

const duration = signal('');
/** The last action, as text that can be changed and applied again. */
const typed = signal('');

const withoutBraces = (value: unknown): string => formatInline(value).replace(/^{ (.*) }$/, '$1');

function injectExample(verb: string, example: unknown): void {
  const action = { [verb]: example, ...(duration.value && { for: duration.value }) };
  typed.value = withoutBraces(action);
  inject(action as Action);
}

function injectTyped(event: SubmitEvent): void {
  event.preventDefault();
  try {
    inject(parse(`{ ${typed.value.trim().replace(/^{(.*)}$/, '$1')} }`));
  } catch {
    errorMessage.value = 'That is not YAML. Check the brackets and commas, as in: link: { loss: 30% }, for: 5s';
  }
}

function save(): void {
  const about = feed.emulator.value;
  if (!about) return;
  const href = URL.createObjectURL(new Blob([scenarioText(about)], { type: 'application/yaml' }));
  Object.assign(document.createElement('a'), { href, download: 'faults.yaml' }).click();
  URL.revokeObjectURL(href);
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

function Verb({ verb, declared: { description, examples } }: { verb: string; declared: ActionSchema }): VNode {
  return (
    <li title={description}>
      <b>{verb}</b>
      <div>
        {examples.map((example) => (
          <button
            type="button"
            key={formatInline(example)}
            aria-label={withoutBraces({ [verb]: example })}
            onClick={() => injectExample(verb, example)}
          >
            {example === true ? 'inject' : withoutBraces(example)}
          </button>
        ))}
      </div>
    </li>
  );
}

export function FaultsPanel(): VNode {
  const verbs = Object.entries(useApi<OpenApiDocument>('openapi.json')?.components.schemas.Action.properties ?? {});
  const count = injections.value.length;
  return (
    <>
      <section>
        <div class="heading">
          <select
            aria-label="Duration"
            value={duration.value}
            onChange={({ currentTarget }) => (duration.value = currentTarget.value)}
          >
            <option value="">Until undone</option>
            {DURATIONS.map((each) => (
              <option key={each} value={each}>
                For {each}
              </option>
            ))}
          </select>
          <button type="button" disabled={count === 0} onClick={save}>
            {count === 0 ? 'Save as scenario' : `Save ${count} as scenario`}
          </button>
        </div>
        <form class="row" onSubmit={injectTyped}>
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
      </section>
      {Object.entries(GROUPS).map(([group, title]) => (
        <section key={group}>
          <h2>{title}</h2>
          <ul class="verbs">
            {verbs.flatMap(([verb, declared]) =>
              declared['x-group'] === group ? <Verb key={verb} verb={verb} declared={declared} /> : [],
            )}
          </ul>
        </section>
      ))}
    </>
  );
}
