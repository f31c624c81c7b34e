import type * as z from 'zod';
import { checkValue } from '../support/check-value.ts';
import { didYouMean, printable } from '../support/text.ts';
import { UsageError } from '../support/usage-error.ts';
import { moveSchema, OBJECT_LISTS, toRadians, type World } from './schema.ts';

export type Move = z.input<typeof moveSchema>;

/** Two files may store an accent or a space in different ways, which their author cannot see. */
const looksTheSame = (one: string, other: string): boolean => one.normalize('NFKC') === other.normalize('NFKC');

/**
 * Returns a copy of the world with one named object moved. `at` and `yaw` mean the same as in a world file, except that
 * `[x, y]` keeps the current height, and `yaw` sets the `facing` of an upright tag or poster.
 */
export function withMoved(world: World, name: string, move: Move): World {
  const { at, yaw } = checkValue(move, moveSchema, 'move');
  const quoted = `"${printable(String(name))}"`;
  const names = OBJECT_LISTS.flatMap((key) => world[key].flatMap((thing) => thing.name ?? []));
  const meant = names.includes(name) ? name : names.find((each) => looksTheSame(each, String(name)));
  const list = OBJECT_LISTS.find((key) => world[key].some((thing) => thing.name === meant));
  if (!list || meant === undefined) {
    const some = `${names.slice(0, 20).join(', ')}${names.length > 20 ? ' and more' : ''}`;
    const cure = names.length > 0 ? `The names are ${some}.` : 'Give it a "name" in the world file.';
    throw new UsageError(`Nothing in the world is named ${quoted}.${didYouMean(String(name), names)} ${cure}`);
  }
  if (list === 'walls') throw new UsageError(`${quoted} is a wall, which cannot be moved. Make it a box.`);
  if (list === 'cylinders' && yaw !== undefined) {
    throw new UsageError(`${quoted} is a cylinder, which has no yaw. Give only "at".`);
  }

  const things = world[list].map((thing) => {
    if (thing.name !== meant) return thing;
    const [key, was] = 'center' in thing ? ['center', thing.center] : ['base', thing.base];
    const position = at ? { x: at[0], y: at[1], z: at[2] ?? was.z } : was;
    return { ...thing, [key]: position, ...(yaw !== undefined && { yawRad: toRadians(yaw) }) };
  });
  return { ...world, [list]: things };
}
