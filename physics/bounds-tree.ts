import type { AABB } from 'cannon-es';
import type { Vector } from './geometry.ts';

const AXES = ['x', 'y', 'z'] as const;

interface Bounded {
  readonly bounds: AABB;
}

interface Node<Item> extends Bounded {
  item: Item | undefined;
  /** The index of the first node after this node's subtree. */
  next: number;
}

/** A bounding volume hierarchy. It finds the items that overlap a box without testing those far from it. */
export class BoundsTree<Item extends Bounded> {
  /** The nodes are in depth-first order, so that a search needs no stack. */
  private readonly nodes: Node<Item>[] = [];

  constructor(items: readonly Item[]) {
    if (items.length > 0) this.build([...items]);
  }

  /** Fills the start of `found` with the items whose bounds meet the box, and returns how many there are. */
  search(lowest: Vector, highest: Vector, found: Item[]): number {
    const { nodes } = this;
    let count = 0;
    for (let index = 0; index < nodes.length; ) {
      const { bounds, item, next } = nodes[index];
      const { lowerBound: low, upperBound: high } = bounds;
      const overlaps =
        low.x <= highest.x &&
        high.x >= lowest.x &&
        low.y <= highest.y &&
        high.y >= lowest.y &&
        low.z <= highest.z &&
        high.z >= lowest.z;
      if (overlaps && item) found[count++] = item;
      index = overlaps ? index + 1 : next;
    }
    return count;
  }

  private build(items: Item[]): void {
    const bounds = items[0].bounds.clone();
    for (const item of items) bounds.extend(item.bounds);
    const node = { bounds, item: items.length === 1 ? items[0] : undefined, next: 0 };
    this.nodes.push(node);
    if (items.length > 1) {
      const size = bounds.upperBound.vsub(bounds.lowerBound);
      const axis = AXES.reduce((longest, each) => (size[each] > size[longest] ? each : longest));
      const sortKey = ({ bounds }: Item): number => bounds.lowerBound[axis] + bounds.upperBound[axis];
      items.sort((one, other) => sortKey(one) - sortKey(other));
      this.build(items.slice(0, items.length >> 1));
      this.build(items.slice(items.length >> 1));
    }
    node.next = this.nodes.length;
  }
}
