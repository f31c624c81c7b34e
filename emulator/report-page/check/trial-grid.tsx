import type { VNode } from 'preact';
import type { CheckPage, PageRemark } from '../../trace/page-data.ts';
import { seconds } from '../text.ts';

type Trial = CheckPage['trials'][number];

interface GridProps {
  trials: Trial[];
  remarks: PageRemark[];
  /** It is called with the index of a remark. */
  onChoose: (index: number) => void;
}

/** Hardly a pair of faults is tried twice, so all pairs share one row. */
const PAIRS = 'two faults in a row';
const rowOf = ({ faults }: Trial): string => (faults.length > 1 ? PAIRS : faults[0]);

function Outcome({ trial, remarks, onChoose }: Omit<GridProps, 'trials'> & { trial: Trial }): VNode {
  const { faults, timeMs, code } = trial;
  const title = `${faults.join(', then ')} at ${seconds(timeMs)}: ${code ?? 'no problem'}`;
  const index = remarks.findIndex((remark) => remark.code === code);
  if (index < 0) {
    return (
      <span class="outcome" data-level={code ? 'advice' : 'safe'} title={title}>
        {code ? '!' : '✓'}
      </span>
    );
  }
  return (
    <button
      type="button"
      class="outcome"
      data-level={remarks[index].level}
      title={title}
      aria-label={title}
      onClick={() => onChoose(index)}
    >
      {index + 1}
    </button>
  );
}

/** Faults by phases, with the outcome of each flight. */
export function TrialGrid({ trials, ...rest }: GridProps): VNode {
  const inOrder = trials.toSorted((one, other) => one.timeMs - other.timeMs);
  const phases = [...new Set(inOrder.map(({ phase }) => phase))];
  const rows = [...new Set(trials.map(rowOf))].sort((one, other) => Number(one === PAIRS) - Number(other === PAIRS));
  return (
    <>
      <p class="muted">
        Each mark is one flight. A number is the problem or advice that its fault brought out, and a tick means none.
      </p>
      <div class="grid">
        <table>
          <thead>
            <tr>
              <td />
              {phases.map((phase) => (
                <th key={phase} scope="col">
                  {phase}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row}>
                <th scope="row">{row}</th>
                {phases.map((phase) => (
                  <td key={phase}>
                    {inOrder
                      .filter((trial) => trial.phase === phase && rowOf(trial) === row)
                      .map((trial, index) => (
                        <Outcome key={index} trial={trial} {...rest} />
                      ))}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
