import { hasNamespaces } from './namespaces.ts';

/** Whether this machine should be able to run the virtual clock. It does not ask `exec`, whose bugs would then skip tests. */
export const hasVirtualClock = hasNamespaces && process.arch === 'x64';

export const VIRTUAL = ['--clock', 'virtual'];
