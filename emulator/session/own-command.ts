/**
 * The words that start this program in the user's shell. A project's own copy is not on the PATH, so it needs npx, which
 * finds a global copy too.
 */
export const ownCommand = (): string[] =>
  /[\\/]node_modules[\\/]/.test(process.argv[1] ?? '') ? ['npx', 'ardrone-emulator'] : ['ardrone-emulator'];
