// The program that `exec --clock virtual` starts in the client's place. It is a bundle of its own, so as to start fast.
import { launch } from '../exec/virtual-clock/launch.ts';

process.exitCode = launch(Number(process.argv[2]));
