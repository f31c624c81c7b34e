import type { VNode } from 'preact';
import { errorMessage, token } from './api.ts';
import { connectionCount, status } from './feed.ts';
import { FlightView } from './flight-view/flight-view.tsx';
import { Controls } from './flying/controls.tsx';
import { Header } from './header.tsx';
import { Instruments } from './instruments.tsx';
import { Panels } from './panels/panels.tsx';
import { Plots } from './plots.tsx';

export function App(): VNode {
  if (status.value === 'locked') return <TokenForm />;
  const isGone = status.value === 'gone';
  if (connectionCount.value === 0) return isGone ? <Disconnected /> : <p class="card centred">Connecting…</p>;
  return (
    <>
      <div class="page" inert={isGone}>
        <Header />
        <main>
          <section class="card flight" aria-label="Flight">
            <FlightView />
            <Controls />
          </section>
          <section class="card readings" aria-label="Readings">
            <Instruments />
            <Plots />
          </section>
        </main>
        <Panels />
      </div>
      {isGone ? <Disconnected /> : <ErrorBanner />}
    </>
  );
}

function Disconnected(): VNode {
  return (
    <div class="card centred" role="alert">
      <h2>The emulator has gone</h2>
      <p>This page reconnects by itself as soon as one listens on {location.host} again.</p>
    </div>
  );
}

function TokenForm(): VNode {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    token.value = String(new FormData(event.target as HTMLFormElement).get('token'));
  }
  return (
    <form class="card centred" onSubmit={submit}>
      <h2>{token.value === null ? 'This emulator needs its token' : 'That token is wrong'}</h2>
      <p>It is the one given to --token.</p>
      <div class="row">
        <input name="token" type="password" aria-label="Token" required />
        <button type="submit" class="primary">
          Open
        </button>
      </div>
    </form>
  );
}

function ErrorBanner(): VNode | null {
  if (!errorMessage.value) return null;
  const dismiss = (): void => {
    errorMessage.value = undefined;
  };
  return (
    <div class="card refusal" role="alert">
      <p>{errorMessage}</p>
      <button type="button" onClick={dismiss}>
        Dismiss
      </button>
    </div>
  );
}
