import type { Input } from '../core/inputs.ts';

/** Linux gives a socket that asks for no port a random one from here on. */
const FIRST_EPHEMERAL_PORT = 32_768;

/**
 * Makes a function that numbers a client's random source ports in the order of their first use. They do not affect
 * the flight, and without them two runs on virtual time give the very same file.
 */
export function portRenumbering(): (input: Input) => Input {
  const numbers = new Map<number, number>();
  return (input) => {
    if (input.kind !== 'datagram' || input.from.port < FIRST_EPHEMERAL_PORT) return input;
    const port = numbers.get(input.from.port) ?? FIRST_EPHEMERAL_PORT + numbers.size;
    numbers.set(input.from.port, port);
    return { ...input, from: { address: input.from.address, port } };
  };
}
