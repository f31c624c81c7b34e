import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { escapeControls } from '../../../scenarios/support/text.ts';
import type { CheckPage as CheckData, PageRemark } from '../../trace/page-data.ts';
import { FlightViewer } from '../flight/flight-viewer.tsx';
import type { Tone } from '../model/answer.ts';
import { PageFrame } from '../page-frame.tsx';
import { headingOf } from './heading.ts';
import { KeyMomentList } from './key-moment-list.tsx';
import { flightOfRemark } from './key-moments.ts';
import { TrialGrid } from './trial-grid.tsx';

const TONES: Record<PageRemark['level'], Tone> = { problem: 'bad', advice: 'warn', allowed: 'plain' };

function RemarkDetails({ remark: { cause, cure, again, files = [] } }: { remark: PageRemark }): VNode {
  return (
    <>
      <p>{escapeControls(cause)}</p>
      <p class="cure">{cure}</p>
      {again && (
        <p class="again">
          <span class="muted">Fly it again</span> <code>{escapeControls(again)}</code>
          {files.length > 0 && <span class="muted">Files: {files.join(', ')}</span>}
        </p>
      )}
    </>
  );
}

function Coverage({ check, onChoose }: { check: CheckData; onChoose: (index: number) => void }): VNode {
  const { trials, remarks, handles, limits } = check;
  return (
    <section class="card coverage" aria-label="What was tried">
      <h2>What was tried</h2>
      {trials.length > 0 ? (
        <TrialGrid trials={trials} remarks={remarks} onChoose={onChoose} />
      ) : (
        <p class="muted">No flight had a fault.</p>
      )}
      {handles.length > 0 && <p>No problem seen with: {handles.join(', ')}.</p>}
      {limits.map((limit) => (
        <p key={limit} class="muted">
          {limit}
        </p>
      ))}
    </section>
  );
}

/** The page of a check: its problems, the flight of the chosen one, and what was tried. */
export function CheckPage({ release, ...check }: CheckData & { release: string }): VNode {
  const { interrupted, remarks, baseline } = check;
  const chosen = useSignal(0);
  const list = useRef<HTMLOListElement>(null);
  const remark: PageRemark | undefined = remarks[chosen.value];
  const shown = useMemo(() => flightOfRemark(remark, baseline), [remark, baseline]);
  const choose = (index: number): void => {
    chosen.value = index;
    list.current?.scrollIntoView({ block: 'nearest' });
  };
  const viewer = shown && (
    <div key={chosen.value} class="viewer">
      <KeyMomentList shown={shown} />
      <FlightViewer player={shown.player} />
    </div>
  );
  const coverage = <Coverage check={check} onChoose={choose} />;
  return (
    <PageFrame {...headingOf(check)} flight={baseline} release={release}>
      {interrupted && <p class="card answer">The check was interrupted, so it may have missed problems.</p>}
      {remarks.length > 0 && (
        <ol ref={list} class="card answer points remarks" aria-label="Problems and advice">
          {remarks.map((each, index) => (
            <li key={index} data-tone={TONES[each.level]}>
              <h2>
                <button type="button" aria-expanded={each === remark} onClick={() => choose(index)}>
                  <span>
                    {index + 1}. {each.title}
                  </span>
                  <code>{each.level === 'problem' ? each.code : `${each.level}: ${each.code}`}</code>
                </button>
              </h2>
              {each === remark && <RemarkDetails remark={each} />}
            </li>
          ))}
        </ol>
      )}
      {remark ? viewer : coverage}
      {remark ? coverage : viewer}
    </PageFrame>
  );
}
