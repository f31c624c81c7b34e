import type { VNode } from 'preact';
import { STATE_BITS, type StateBit } from '../../protocol/navdata/state.ts';

const ALARMS = new Set<StateBit>([
  'motorProblem',
  'softwareFault',
  'vbatLow',
  'userEmergency',
  'magnetoNeedsCalib',
  'anglesOutOfRange',
  'tooMuchWind',
  'ultrasoundDeaf',
  'cutout',
  'emergency',
]);

export const StateBits = ({ label, bits }: { label: string; bits: StateBit[] }): VNode => (
  <ul class="bits" aria-label={label}>
    {bits.map((bit) => (
      <li key={bit} class={ALARMS.has(bit) ? 'alarm' : ''} title={`Bit ${STATE_BITS[bit]} of the state word`}>
        {bit}
      </li>
    ))}
  </ul>
);
