import { createSimulation } from '../../emulator/index.ts';

let lastSession = 0;

/** A telnet session without a socket, on simulated time. */
export function openShell(sim = createSimulation(), drone = sim.drone) {
  const session = ++lastSession;
  const shell = {
    sim,
    drone,
    /** All that the terminal has shown since the last `take`. */
    shown: '',
    hasEnded: false,
    type: (text) => drone.io.shell.receive({ session, type: 'text', text }),
    close: () => drone.io.shell.receive({ session, type: 'end' }),
    take() {
      const { shown } = shell;
      shell.shown = '';
      return shown;
    },
    /** Types a command, lets time pass until the next prompt, and returns the output with LF as the end of line. */
    run(command) {
      shell.take();
      shell.type(`${command}\n`);
      for (let waitedMs = 0; !shell.shown.endsWith('# '); waitedMs += 5) {
        if (waitedMs > 60_000) throw new Error(`No prompt came after: ${shell.shown.slice(-300)}`);
        sim.advance(5);
      }
      const lines = shell.take().slice(0, -2).split('\r\n');
      return lines.slice(command.split('\n').length).join('\n');
    },
    get findings() {
      return drone.findings.map(({ code }) => code);
    },
  };
  drone.setMaxListeners(0).on('terminal', (output) => {
    if (output.session !== session) return;
    shell.shown += output.text;
    shell.hasEnded = output.isLast;
  });
  drone.io.shell.receive({ session, type: 'open' });
  return shell;
}
