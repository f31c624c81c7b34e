import type { VNode } from 'preact';
import { parse } from 'yaml';
import type { Feed } from '../../http/feed-types.ts';
import { errorMessage, post } from '../api.ts';
import { feed } from '../feed.ts';
import { useApi } from '../use-api.ts';

async function run(scenario: unknown): Promise<void> {
  if (await post('scenario', scenario)) document.querySelector('.panel')?.scrollTo(0, 0);
}

async function runFile(input: HTMLInputElement): Promise<void> {
  const file = input.files?.[0];
  if (!file) return;
  try {
    await run({ name: file.name, ...parse(await file.text()) });
  } catch {
    errorMessage.value = `${file.name} cannot be read here. "ardrone-emulator validate ${file.name}" says why.`;
  }
  // Clear the input, so that the same file can be chosen again after an edit.
  input.value = '';
}

function Run({ result }: { result: NonNullable<Feed['scenario']> }): VNode {
  const { name, status, steps, rules, failure, because, notApplicable } = result;
  const isWatching = [...steps, ...rules].some((outcome) => outcome.status === 'running');
  return (
    <section aria-label="Scenario run">
      <div class="heading">
        <h2>{name}</h2>
        <output class="verdict" data-status={status}>
          {status}
        </output>
        {isWatching && (
          <button type="button" onClick={() => post('scenario/finish', {})}>
            Stop
          </button>
        )}
      </div>
      <ol class="steps">
        {[...steps, ...rules].map(({ label, status }, index) => (
          <li key={index} data-status={status} title={status}>
            <div>
              <code>{label}</code>
              {because && status === 'running' && index < steps.length && <p class="muted">{because}</p>}
            </div>
          </li>
        ))}
      </ol>
      {notApplicable && <p class="muted">{notApplicable}</p>}
      {failure && (
        <div class="failure">
          <p>{failure.message}</p>
          <pre>{failure.details.map((line) => line.replace(/^ +/, ' ')).join('\n')}</pre>
        </div>
      )}
    </section>
  );
}

export function ScenarioPanel(): VNode {
  const builtIn = useApi<{ name: string; description?: string }[]>('scenarios') ?? [];
  const result = feed.scenario.value;
  return (
    <>
      {result && <Run result={result} />}
      <section>
        <div class="heading">
          <h2>Run a scenario</h2>
          <label class="button">
            From a file…
            <input type="file" accept=".yaml,.yml,.json" onChange={({ currentTarget }) => runFile(currentTarget)} />
          </label>
        </div>
        <p class="muted">It starts from the present state, and judges whoever flies: your client, or you.</p>
        <ul class="scenarios">
          {builtIn.map(({ name, description }) => (
            <li key={name}>
              <div>
                <b>{name}</b>
                <p class="muted">{description}</p>
              </div>
              <button type="button" aria-label={`Run ${name}`} onClick={() => run(name)}>
                Run
              </button>
            </li>
          ))}
        </ul>
      </section>
    </>
  );
}
