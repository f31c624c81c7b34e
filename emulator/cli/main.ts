import { exitWith } from './exit-status.ts';

const args = process.argv.slice(2);

// `exec` starts this same program on each side of the private network, with a channel to itself.
if (args[0] === 'exec-drone' && process.send) import('../exec/drone-process-main.ts');
else if (args[0] === 'exec-connector' && process.send) {
  import('../exec/access/connector.ts').then(({ answerConnectionRequests }) => answerConnectionRequests());
} else exitWith(import('./command-line.ts').then(({ runCommandLine }) => runCommandLine(args)));
