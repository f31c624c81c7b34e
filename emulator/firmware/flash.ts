import type { Flash } from './board.ts';
import { ConfigStore } from './config/store.ts';
import { FileTree } from './file-tree.ts';
import { MediaFiles } from './media-files.ts';
import type { Profile } from './profiles.ts';
import { SHELL_LIMITS } from './shell/limits.ts';

/** The flash memory of a drone that has never been switched on. */
export function newFlash(profile: Profile): Flash {
  const media = new MediaFiles();
  media.makeDirectory('/boxes');
  return {
    config: new ConfigStore(profile.keys),
    media,
    update: new FileTree(),
    system: new FileTree({ maxBytes: SHELL_LIMITS.systemBytes }),
  };
}

/** Parrot's SDK learns the firmware's version from this file. */
export function writeVersionFile({ config, update }: Flash): void {
  update.write('/version.txt', Buffer.from(`${config.text('general:num_version_soft')}\n`, 'latin1'));
}
