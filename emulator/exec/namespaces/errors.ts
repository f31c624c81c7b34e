import { UsageError } from '../../../scenarios/support/usage-error.ts';
import { readProc, statusField } from '../../network/proc.ts';

export function privateNetworkError(causeAndCure: string): UsageError {
  return new UsageError(
    `Cannot make a private network, so the command was not run. ${causeAndCure} ` +
      'Or use --network loopback, if the client takes its address from DEFAULT_DRONE_IP or ARDRONE_HOST.',
  );
}

/**
 * Explains a tool's failure and how to fix it.
 * Most causes give the same error text, so kernel settings are checked too.
 */
export function diagnose(errorOutput: string, asUser: boolean, read = readProc): string {
  const denied = /not permitted|permission denied/i.test(errorOutput);
  const full = /no space left/i.test(errorOutput);
  const setting = (name: string): string => read(`sys/${name.replace('.', '/')}`);
  const sysctl = (assignment: string): string => `Run: sudo sysctl -w ${assignment}.`;
  const causes: [applies: boolean, causeAndCure: string][] = [
    [
      /unknown device type|operation not supported/i.test(errorOutput),
      'The kernel has no veth driver loaded. Run: sudo modprobe veth.',
    ],
    [/unrecognized option|invalid option/i.test(errorOutput), 'A tool is too old. Install util-linux 2.35 or later.'],
    [
      asUser && full && setting('user.max_user_namespaces') === '0',
      `User namespaces are disabled. ${sysctl('user.max_user_namespaces=15000')}`,
    ],
    [full, 'No more namespaces are allowed. Raise user.max_net_namespaces and user.max_user_namespaces with sysctl.'],
    [
      asUser && denied && setting('kernel.unprivileged_userns_clone') === '0',
      `User namespaces are disabled. ${sysctl('kernel.unprivileged_userns_clone=1')}`,
    ],
    [
      // AppArmor lets the namespace be made and denies what follows; a container's filter denies the call itself.
      /unshare failed: operation not permitted/i.test(errorOutput) &&
        statusField(read('self/status'), 'Seccomp') === '2',
      'A seccomp filter, as in a container, forbids namespaces. Start the container with ' +
        '--security-opt seccomp=unconfined --security-opt apparmor=unconfined.',
    ],
    [
      asUser && denied && setting('kernel.apparmor_restrict_unprivileged_userns') === '1',
      "AppArmor restricts user namespaces, as on Ubuntu 24.04 and GitHub's Ubuntu runners. The setting below lifts " +
        'that for all programs until the next restart; a file in /etc/sysctl.d keeps it. For a container, set it on the host. ' +
        sysctl('kernel.apparmor_restrict_unprivileged_userns=0'),
    ],
    [denied, 'This process may not use namespaces. Run it as root, outside any chroot or sandbox.'],
    [
      /unshare failed: invalid argument/i.test(errorOutput),
      'The kernel was built without namespaces. Use one with CONFIG_USER_NS and CONFIG_NET_NS.',
    ],
  ];
  const causeAndCure = causes.find(([applies]) => applies)?.[1] ?? 'Check that util-linux and iproute2 work here.';
  return `It failed with "${errorOutput.trim().replace(/\s*\n\s*/g, '; ')}". ${causeAndCure}`;
}
