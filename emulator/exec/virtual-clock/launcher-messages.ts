/** The launcher and `exec` talk over this descriptor: one line from the launcher, and then all of the answer. */
export const LAUNCHER_CHANNEL = 3;

/** The launcher sends this when it is ready to be traced, or cannot be. */
export interface LauncherGreeting {
  problem?: string;
}

export interface LaunchRequest {
  command: string[];
  environment: NodeJS.ProcessEnv;
  /** The seccomp filter, in base64. */
  filter: string;
}
