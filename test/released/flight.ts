import { commandSender } from './support.ts';

export const TAKE_OFF = 290718208;
export const LAND = 290717696;

/** The client of `samples/scenario.yaml`: asks for navdata, takes off, and lands when the battery is low. */
export function flyScenario({ drone, scenario }, advance) {
  const send = commandSender(drone);
  drone.receive(5554, '\x01\0\0\0');
  while (scenario.result.status === 'running' && drone.state.timeMs < 20_000) {
    if (scenario.result.steps.at(-1).status === 'running') break;
    const { navdata, battery, timeMs } = drone.state;
    if (navdata === 'bootstrap') send('CONFIG', 'general:navdata_demo', 'TRUE');
    send('REF', timeMs > 500 && battery > 20 ? TAKE_OFF : LAND);
    send('PCMD', 0, 0, 0, 0, 0);
    advance(40);
  }
}
