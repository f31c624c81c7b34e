import { useComputed } from '@preact/signals';
import type { VNode } from 'preact';
import { STATE_BITS, type StateBit, stateFlags } from '../../../protocol/navdata/state.ts';
import { StateBits } from '../../viewer/state-bits.tsx';
import { TRAIL_COLOURS } from '../../viewer/view-feed.ts';
import type { Player } from '../model/player.ts';
import { seconds } from '../text.ts';

/** Navdata comes at least 15 times a second, so a packet of this age means that several are missing. */
const STALE_MS = 300;
const ALL_BITS = Object.keys(STATE_BITS) as StateBit[];

function bitsOf(word: number): StateBit[] {
  const flags = stateFlags(word);
  return ALL_BITS.filter((bit) => flags[bit]);
}

/** Says where the client's last packet differs from the truth, and whether it is old. */
function describeNavdata(trueWord: number, toldWord: number | null, ageMs: number | null): string {
  if (toldWord === null || ageMs === null) return 'No navdata has reached the client yet.';
  const differences = [
    ...bitsOf(toldWord & ~trueWord).map((bit) => `${bit} is set`),
    ...bitsOf(trueWord & ~toldWord).map((bit) => `${bit} is clear`),
  ];
  const subject = ageMs < STALE_MS ? 'Navdata' : `The last navdata is ${seconds(ageMs)} old, and`;
  return differences.length > 0 ? `${subject} says otherwise: ${differences.join(', ')}.` : `${subject} says the same.`;
}

const TrailKey = ({ hasBaseline }: { hasBaseline: boolean }): VNode => (
  <p class="legend">
    <span style={{ '--colour': TRAIL_COLOURS.flown }}>Path flown</span>
    <span style={{ '--colour': TRAIL_COLOURS.ahead }}>Path to come</span>
    {hasBaseline && <span style={{ '--colour': TRAIL_COLOURS.baseline }}>Without faults</span>}
  </p>
);

/** The true state bits at the playhead, and what the client had been told. */
export function State({ player }: { player: Player }): VNode {
  const { drone, sample } = player;
  const word = useComputed(() => drone.value.truth.stateWord[sample.value]);
  const told = useComputed(() => {
    const { stateWord, ageMs } = drone.value.navdata;
    return describeNavdata(word.value, stateWord[sample.value], ageMs[sample.value]);
  });
  return (
    <div class="state">
      <div class="heading">
        <h2>State bits</h2>
        <TrailKey hasBaseline={player.baseline !== undefined} />
      </div>
      <StateBits label="State bits that are set" bits={bitsOf(word.value)} />
      <output
        class={told.value === 'Navdata says the same.' ? 'muted' : 'told'}
        aria-label="What navdata said"
        aria-live="off"
      >
        {told.value}
      </output>
    </div>
  );
}
