import { exitWith } from './exit-status.ts';

const args = process.argv.slice(2);

// `exec` starts this same program on the drone's side of the network, with a channel to itself.
if (args[0] === 'exec-drone' && process.send) import('../exec/drone-process-main.ts');
else exitWith(import('./command-line.ts').then(({ runCommandLine }) => runCommandLine(args)));
