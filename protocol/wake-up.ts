/** How a drone sends a stream, which the first byte of the client's wake-up datagram chooses. */
export type Delivery = 'unicast' | 'multicast' | 'both';

/**
 * The SDK sends 1 for unicast and 2 for multicast. UAV::Pilot gets multicast with three letters, and ARbDrone gets
 * navdata with the digit 1, so anything else is answered in both ways.
 */
export function deliveryFor(wakeUp: string): Delivery {
  return wakeUp[0] === '\x01' ? 'unicast' : wakeUp[0] === '\x02' ? 'multicast' : 'both';
}

/** The multicast group of a drone ends in the last byte of its address (SDK, ardrone_navdata_client.c). */
export const multicastGroupOf = (droneAddress: string): string => `224.1.1.${droneAddress.split('.')[3]}`;

/** The group of a drone that has its factory address. */
export const MULTICAST_GROUP = multicastGroupOf('192.168.1.1');
