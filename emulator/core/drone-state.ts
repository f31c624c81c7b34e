import { feetOf } from '../../physics/feet.ts';
import { LED_PATTERNS, ledColours } from '../../protocol/leds.ts';
import { STATE_MASKS, type StateBit } from '../../protocol/navdata/state.ts';
import { type DroneState, STREAMS } from '../../scenarios/vocabulary/state.ts';
import type { Board } from '../firmware/board.ts';
import type { PowerCycle } from '../firmware/power-cycle.ts';

const STATE_BIT_NAMES = Object.keys(STATE_MASKS) as StateBit[];

export function ledsOf({ isFirmwareRunning, firmware: { lights, flight } }: PowerCycle): DroneState['leds'] {
  return isFirmwareRunning ? lights.colours(flight.state) : ledColours(LED_PATTERNS.off);
}

export function stateOf({ clock, quadrotor }: Board, power: PowerCycle, sendsVideo: boolean): DroneState {
  const { firmware, powered, isFirmwareRunning, crashed } = power;
  const { flight, link, navdata, stateWord } = firmware;
  const { x, y, z } = quadrotor.velocity;
  const sends = { navdata: link.subscriber !== undefined, video: sendsVideo && isFirmwareRunning };
  return {
    timeMs: clock.nowMs,
    flight: flight.state,
    position: feetOf(quadrotor.pose),
    velocity: { x, y, z },
    attitude: { ...quadrotor.attitude },
    battery: quadrotor.battery.percent,
    emergency: flight.emergency ?? null,
    crashed,
    hull: quadrotor.hull,
    powered,
    leds: ledsOf(power),
    link: link.state,
    navdata: navdata.mode,
    unacknowledged: firmware.unacknowledgedKey ?? null,
    streaming: STREAMS.filter((stream) => sends[stream]),
    bits: isFirmwareRunning ? STATE_BIT_NAMES.filter((bit) => stateWord & STATE_MASKS[bit]) : [],
  };
}
