import { computed } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { RAD_PER_DEG } from '../../physics/maths.ts';
import type { StateBit } from '../../protocol/navdata/state.ts';
import { formatFixed } from '../viewer/format.ts';
import { StateBits } from '../viewer/state-bits.tsx';
import { feed } from './feed.ts';

const degrees = (angleRad: number): string => `${formatFixed(angleRad / RAD_PER_DEG, 0)}°`;

function Reading({
  name,
  alarm = false,
  children,
}: {
  name: string;
  alarm?: boolean;
  children: ComponentChildren;
}): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd class={alarm ? 'number bad' : 'number'}>{children}</dd>
    </div>
  );
}

function Readings(): VNode | null {
  const state = feed.frame.value?.state;
  if (!state) return null;
  const { position, velocity, attitude, battery, link, bits } = state;
  return (
    <dl class="instruments">
      <Reading name="Altitude">{formatFixed(position.z, 2)} m</Reading>
      <Reading name="Speed">{formatFixed(Math.hypot(velocity.x, velocity.y, velocity.z), 2)} m/s</Reading>
      <Reading name="Roll">{degrees(attitude.rollRad)}</Reading>
      <Reading name="Pitch">{degrees(attitude.pitchRad)}</Reading>
      <Reading name="Heading">{degrees(attitude.yawRad)}</Reading>
      <Reading name="Battery" alarm={bits.includes('vbatLow')}>
        {formatFixed(battery, 0)} %
      </Reading>
      <Reading name="Link" alarm={link !== 'connected' && bits.includes('flying')}>
        {link}
      </Reading>
    </dl>
  );
}

const setBits = computed(() => feed.frame.value?.state.bits.join() ?? '');

function Bits(): VNode {
  const bits = setBits.value.split(',').filter(Boolean) as StateBit[];
  return <StateBits label="State bits that are set" bits={bits} />;
}

export const Instruments = (): VNode => (
  <>
    <Readings />
    <Bits />
  </>
);
