import type { ValueOf } from './effects.ts';
import type { ActiveFaults } from './fault-list.ts';
import type { LinkFault } from './link-fault-filter.ts';

export type Direction = 'up' | 'down';
export type LinkPort = ValueOf<'link'>['port'];

/** The link faults that act on a port in one direction, oldest first. */
export function linkFaultsOn(faults: ActiveFaults, port: LinkPort, direction: Direction): LinkFault[] {
  return faults
    .of('link')
    .filter(({ value }) => ['all', port].includes(value.port) && ['both', direction].includes(value.direction));
}

/** Whether a link fault cuts off every port in at least one direction, so that no request can get an answer. */
export const isBlackedOut = (faults: ActiveFaults): boolean =>
  faults.of('link').some(({ value }) => value.port === 'all' && (value.blackout || value.loss === 100));
