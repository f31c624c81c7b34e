import { note, warning } from './declaration.ts';

export const SHELL_FINDINGS = {
  'shell-error': warning(
    'The shell could not run a command: its syntax is wrong, or its file may not be run.',
    'Fix the command. An uploaded script needs chmod +x, "#!/bin/sh" and lines that end in LF alone.',
  ),
  'shell-unsupported': note(
    'The emulator lacks a command, option or file of the shell, and runs no uploaded program. A real drone may have it.',
    'Check the spelling against docs/drone/shell.md. If it is right, test this step on a real drone.',
  ),
  'shell-limit': note(
    "A shell command reached one of the emulator's limits, and was stopped.",
    'Put a sleep in long loops, and work on less data at a time. docs/reference/limits.md lists the limits.',
  ),
  'config-file-ignored': warning(
    'An edit of /data/config.ini has no effect.',
    'Change the existing line of a writable key, as with sed -i. An appended line becomes part of the last section.',
  ),
  'address-not-changed': note(
    'A new address on ath0 moves the drone only in the private network of exec.',
    'Run the client with ardrone-emulator exec, on Linux and with its default network.',
  ),
  'address-in-use': warning(
    'The drone was given the address of the client or of another drone, so it cannot be reached until it reboots.',
    'Give each drone an address of its own. The client has 192.168.1.2.',
  ),
  'stopped-in-flight': warning(
    'The shell stopped the firmware or rebooted the drone in the air, so the drone fell.',
    'Land before you kill program.elf or reboot.',
  ),
};
