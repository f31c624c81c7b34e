import './no-eval.ts';
import { render } from 'preact';
import type { PageData } from '../trace/page-data.ts';
import { CheckPage } from './check/check-page.tsx';
import { RunPage } from './run-page.tsx';

/** The page holds its data as JSON, compressed with gzip and written in base64. */
async function readPageData(): Promise<PageData> {
  const binary = atob(document.getElementById('page-data')?.textContent ?? '');
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

const root = document.getElementById('app') as HTMLElement;
readPageData().then(
  (data) => render(data.kind === 'run' ? <RunPage {...data} /> : <CheckPage {...data} />, root),
  () =>
    render(
      <p class="card answer" role="alert">
        The data in this file cannot be read. The file may be damaged, or this browser may be too old.
      </p>,
      root,
    ),
);
