import { hasNamespaces } from './namespaces.ts';

/** Whether this machine should be able to run the virtual clock. It does not ask `exec`, whose bugs would then skip tests. */
export const hasVirtualClock = hasNamespaces && process.arch === 'x64';

export const VIRTUAL = ['--clock', 'virtual'];

/** Flags for a flight that is not about real time. Where there is no virtual clock, it flies on the real one. */
export const VIRTUAL_IF_POSSIBLE = hasVirtualClock ? [...VIRTUAL, '--simulated-timeout', '2min'] : [];
