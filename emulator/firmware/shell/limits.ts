const KIB = 1024;
const MIB = 1024 * KIB;

/** What a client can make the shell hold or do. These are the emulator's limits, not a real drone's. */
export const SHELL_LIMITS = {
  /** One line that is typed. */
  lineBytes: 4 * KIB,
  /** A script, or a command of several lines. */
  scriptBytes: 64 * KIB,
  /** Input that has arrived and waits for its turn. */
  typedAheadBytes: 256 * KIB,
  /** A file that is read as text, the output of one command, or what passes through one pipe. */
  textBytes: MIB,
  /** The arguments of one command. Also all the variables and functions of one shell. */
  argumentBytes: 128 * KIB,
  /** Brackets, compound commands, functions and scripts within each other. */
  nesting: 64,
  processes: 64,
  /** The states of a compiled regular expression or wildcard pattern. */
  patternStates: 2000,
  /** The steps that a command may take between two sleeps. */
  steps: 20_000,
  /** The steps that all processes together may take at once, and after that in each tick. */
  burstSteps: 2000,
  stepsPerTick: 10,
  /** How long a command goes on after its connection has closed. */
  afterCloseMs: 60_000,
  /** The files in /tmp. */
  temporaryBytes: 8 * MIB,
  /** The other files that FTP does not serve. It is about what an AR.Drone 2.0 has free on its root partition. */
  systemBytes: 11 * MIB,
} as const;

/** A step is about the work of one simple command. This much other work counts as one step. */
export const PER_STEP = { textBytes: 256, copiedBytes: 16 * KIB, patternMoves: 400, files: 4 } as const;
