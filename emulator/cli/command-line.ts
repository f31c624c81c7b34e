import yargs, { type Argv, type Options } from 'yargs';
import { packageVersion } from '../../scenarios/files/package-file.ts';
import { didYouMean } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { CHECK_FLAGS, EMULATOR_FLAGS, EXEC_FLAGS, REPLAY_FLAGS, SCENARIOS_FLAGS, VALIDATE_FLAGS } from './flags.ts';
import { withReportFile } from './report-file.ts';

const FLAGS_OF: Record<string, Record<string, Options>> = {
  serve: EMULATOR_FLAGS,
  exec: EXEC_FLAGS,
  attach: {},
  check: CHECK_FLAGS,
  scenarios: SCENARIOS_FLAGS,
  validate: VALIDATE_FLAGS,
  replay: REPLAY_FLAGS,
};

const RUN_A_COMMAND = ['exec', 'attach', 'check'];

/** Runs one call of the program, and gives its exit status. */
export async function runCommandLine(args: string[]): Promise<number> {
  // The parser never sees what follows `--`, so it cannot change it.
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const [ownArgs, command] = [args.slice(0, end), args.slice(end + 1)];
  const name = Object.hasOwn(FLAGS_OF, ownArgs[0]) ? ownArgs[0] : 'serve';
  // The handlers only choose what to run, so that parsing stays synchronous.
  let run = async (): Promise<number> => 0;
  // Each command loads its own modules, so that `exec`, whose emulator is in another process, does not load it twice.
  withoutEagerHelp(yargs(ownArgs))
    .scriptName('ardrone-emulator')
    .usage('Impersonates a Parrot AR.Drone on its real ports.\n\n$0 [command] [options]')
    .parserConfiguration({
      'camel-case-expansion': false,
      'greedy-arrays': false,
      'boolean-negation': false,
      'parse-positional-numbers': false,
    })
    .middleware(keepLastValues, true)
    .middleware(({ _: [chosen] }) => {
      if (command.length === 0 || RUN_A_COMMAND.includes(String(chosen))) return;
      throw new UsageError('Only exec runs a command, and check runs one many times: ardrone-emulator exec -- CMD ...');
    })
    .command(['serve', '$0'], 'Run until interrupted, or until a scenario has its verdict', EMULATOR_FLAGS, (flags) => {
      run = () => withReportFile(flags, async () => (await import('./serve.ts')).serve(flags));
    })
    .command(
      'exec',
      'Run the command after -- with a drone at 192.168.1.1, in a private network',
      (parser) => parser.usage('$0 exec [options] -- CMD ...').options(EXEC_FLAGS),
      (flags) => {
        run = () => withReportFile(flags, async () => (await import('./exec.ts')).exec(flags, command));
      },
    )
    .command(
      'attach [name]',
      'Run the command after --, or a shell, in the network of a running exec',
      (parser) =>
        parser
          .usage('$0 attach [NAME] [-- CMD ...]')
          .positional('name', { type: 'string', describe: "The run's --name, if you have several runs" }),
      ({ name }) => {
        run = async () => (await import('./attach.ts')).attach(name, command);
      },
    )
    .command(
      'check',
      'Fly the command after -- many times, and find the faults under which it flies unsafely',
      (parser) => parser.usage('$0 check [options] -- CMD ...').options(CHECK_FLAGS),
      (flags) => {
        run = async () => (await import('./check.ts')).check(flags, command);
      },
    )
    .command(
      'scenarios [name]',
      'List the built-in scenarios, or print the file of one',
      (parser) => parser.positional('name', { type: 'string' }).options(SCENARIOS_FLAGS),
      ({ name, json }) => {
        run = async () => (await import('./scenarios.ts')).scenarios(name, json);
      },
    )
    .command(
      'validate',
      'Check scenario and world files',
      (parser) => parser.usage('$0 validate [options] FILE...').options(VALIDATE_FLAGS).strict(false).strictOptions(),
      (flags) => {
        run = async () => (await import('./validate.ts')).validate(flags._.slice(1).map(String), flags);
      },
    )
    .command(
      'replay <file>',
      'Run a recording again, and check or export it',
      (parser) => parser.positional('file', { type: 'string', demandOption: true }).options(REPLAY_FLAGS),
      (flags) => {
        run = async () => (await import('./replay.ts')).replay(flags.file, flags);
      },
    )
    .version(packageVersion())
    .alias('h', 'help')
    .locale('en')
    .wrap(Math.min(120, process.stdout.columns ?? 120))
    .strict()
    .exitProcess(false)
    .fail((message, error) => {
      throw message ? wrongCall(message, name, ownArgs, command) : error;
    })
    .parseSync();
  return run();
}

/** For every command but the default, yargs lays out the help in advance, which takes a fifth of the start of `exec`. */
function withoutEagerHelp(parser: Argv): Argv {
  const internals = parser as unknown as { getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } } };
  internals.getInternalMethods().getUsageInstance().cacheHelpMessage = () => {};
  return parser;
}

/** The parser makes a list of every repeated flag. For a flag that takes one value, the last one counts. */
function keepLastValues(flags: Record<string, unknown>): void {
  // Keeping only the last scenario would report a pass for one that never ran.
  if (Array.isArray(flags.scenario)) throw new UsageError('A run plays one scenario. Start one run for each.');
  for (const [name, { array, type }] of Object.values(FLAGS_OF).flatMap(Object.entries<Options>)) {
    const value = flags[name];
    if (Array.isArray(value) && !array && type !== 'array') flags[name] = value.at(-1);
  }
}

function wrongCall(message: string, name: string, args: string[], command: string[]): UsageError {
  if (RUN_A_COMMAND.includes(name) && command.length === 0) {
    return new UsageError(`${message}. Put the command after --, as in: ardrone-emulator ${name} -- node fly.js`);
  }
  const unknown = /^Unknown arguments?: ([^,]*)/.exec(message)?.[1];
  const flags = Object.keys(FLAGS_OF[name]).map((flag) => `--${flag}`);
  const hint =
    unknown &&
    (args.includes(unknown) ? didYouMean(unknown, Object.keys(FLAGS_OF)) : didYouMean(`--${unknown}`, flags));
  return new UsageError(`${message}.${hint || ' See ardrone-emulator --help.'}`);
}
