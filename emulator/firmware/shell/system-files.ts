// The files that a drone has besides those of FTP. Only those that users' scripts are known to touch are here.
import { FileError, type FileTree } from '../file-tree.ts';
import type { Profile } from '../profiles.ts';
import { bytesOf, textOf } from './streams.ts';

/** As `uname` printed them on one drone of each model. */
export const KERNELS = {
  '1.0': { release: '2.6.27.47-parrot', build: '#1 PREEMPT Tue Aug 30 12:05:09 CEST 2011', processor: 'armv5tejl' },
  '2.0': { release: '2.6.32.9-g980dab2', build: '#1 PREEMPT Mon Sep 16 11:50:23 CEST 2013', processor: 'armv7l' },
};

const DIRECTORIES =
  '/bin /data/video /dev /etc/init.d /factory /firmware /home /lib /proc /sbin /sys /tmp /update /usr/bin /usr/sbin /var';

const script = (...lines: string[]): string =>
  ['#!/bin/sh', '# The emulator runs this at each boot, once it has been changed.', ...lines, ''].join('\n');

/** In the order in which they run. Owners append to them, or change the address in the first. */
const BOOT_SCRIPTS = {
  '/bin/wifi_setup.sh': script('BASE_ADRESS=192.168.1.', 'PROBE=1', 'ifconfig ath0 $BASE_ADRESS$PROBE'),
  '/bin/check_update.sh': script(),
  '/etc/init.d/rcS': script(),
};

/** Fills a tree that is still empty, and renews the files that name the firmware. A file that does not fit is left out. */
export function installSystemFiles(system: FileTree, { model }: Profile, version: string): void {
  const write = (path: string, text: string): void => {
    if (system.kind(path) !== 'file' || textOf(system.read(path)) !== text) system.write(path, bytesOf(text));
  };
  const isNew = system.list('/').length === 0;
  try {
    for (const directory of DIRECTORIES.split(' ')) system.makeDirectory(directory);
    for (const [path, text] of isNew ? Object.entries(BOOT_SCRIPTS) : []) {
      write(path, text);
      system.setExecutable(path, true);
    }
    write('/firmware/version.txt', `${version}\n`);
    write('/proc/version', `Linux version ${KERNELS[model].release} ${KERNELS[model].build}\n`);
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
}

export function changedBootScripts(system: FileTree): string[] {
  return Object.entries(BOOT_SCRIPTS)
    .filter(([path, text]) => system.kind(path) === 'file' && textOf(system.read(path)) !== text)
    .map(([path]) => path);
}
