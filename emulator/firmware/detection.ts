import {
  DETECTION_SOURCE_NAMES,
  type DetectionSource,
  ENEMY_COLORS,
  MAX_DETECTIONS,
  MULTIPLE_DETECTION_MODE,
  SELECTION_KEYS,
  SINGLE_DETECTIONS,
  selectionKey,
  selectionMaskOf,
  TAG_TYPES,
  type TagType,
} from '../../protocol/detection.ts';
import type { Tag } from '../../scenarios/world-model/shapes.ts';
import type { TagAppearance, TagDetection } from '../optics/tag-detection.ts';
import type { Board } from './board.ts';

export interface Detection extends TagDetection {
  source: DetectionSource;
  type: TagType;
}

/** One detection source (a camera), the tag types that it looks for, and its latest results. */
interface Search {
  source: DetectionSource;
  types: TagType[];
  frameNumber: number;
  found: Detection[];
}

/**
 * The kind of world tag that each tag type matches. The other types belong to Parrot's games, and no world has them.
 */
const KINDS: Partial<Record<TagType, Tag['kind']>> = {
  shell: 'shell',
  shellV2: 'shell',
  roundel: 'roundel',
  orientedRoundel: 'oriented-roundel',
  blackRoundel: 'black-roundel',
};

const TYPES = Object.keys(TAG_TYPES) as TagType[];
const BOTTOM_PICTURES_PER_S = 60;

/** Looks for the tags that the `detect:*` keys select, once per frame of each camera. */
export class Detector {
  detections: readonly Detection[] = [];
  readonly #board: Board;
  #searches: Search[] = [];

  constructor(board: Board) {
    this.#board = board;
  }

  /** The types that the bottom camera is looking for. */
  get bottomCameraTypes(): TagType[] {
    return this.#searches.flatMap(({ source, types }) => (source === 'h' ? [] : types));
  }

  /**
   * Sets the `detect:detections_select_*` keys to 0, as any write of `detect:detect_type` does (PS-Drone's manual).
   * Returns those that would otherwise have had an effect.
   */
  clearSelections(): string[] {
    const { config } = this.#board;
    const lost = SELECTION_KEYS.filter((key) => config.number(key) !== 0);
    for (const key of lost) config.set(key, '0');
    return config.number('detect:detect_type') === MULTIPLE_DETECTION_MODE ? lost : [];
  }

  /** Call this after the configuration has changed. */
  reconfigure(): void {
    const searches = DETECTION_SOURCE_NAMES.map((source) => ({
      source,
      types: this.#typesFor(source),
      frameNumber: -1,
      found: [],
    }));
    this.#searches = searches.filter(({ types }) => types.length > 0);
    this.detections = [];
  }

  /** Returns whether a new camera frame was examined. */
  tick(uptimeMs: number): boolean {
    let examined = false;
    for (const search of this.#searches) {
      const picturesPerS = search.source === 'v' ? BOTTOM_PICTURES_PER_S : this.#board.profile.framesPerS;
      const frameNumber = Math.floor((uptimeMs * picturesPerS) / 1000);
      if (frameNumber === search.frameNumber) continue;
      search.frameNumber = frameNumber;
      search.found = this.#examine(search);
      examined = true;
    }
    if (examined) this.detections = this.#searches.flatMap(({ found }) => found).slice(0, MAX_DETECTIONS);
    return examined;
  }

  #typesFor(source: DetectionSource): TagType[] {
    const { config } = this.#board;
    const detectType = config.number('detect:detect_type');
    if (detectType === MULTIPLE_DETECTION_MODE) {
      const mask = config.number(selectionKey(source));
      return TYPES.filter((type) => mask & selectionMaskOf([type]));
    }
    const single = SINGLE_DETECTIONS[detectType];
    return single?.[0] === source ? [single[1]] : [];
  }

  #examine({ source, types }: Search): Detection[] {
    const { config, cameras } = this.#board;
    const enemyColor = config.number('detect:enemy_colors');
    const enemyHull = config.number('detect:enemy_without_shell') ? 'outdoor' : 'indoor';
    const typeOf = ({ kind, color = 'green', hull = enemyHull }: TagAppearance): TagType | undefined => {
      const isFriend = kind === 'shell' && (ENEMY_COLORS[color] !== enemyColor || hull !== enemyHull);
      return isFriend ? undefined : types.find((type) => KINDS[type] === kind);
    };
    const search = { wants: (look: TagAppearance) => typeOf(look) !== undefined, most: MAX_DETECTIONS };
    return cameras.detectTags(source === 'h' ? 'front' : 'bottom', search).flatMap((sighting) => {
      const type = typeOf(sighting.tag);
      return type ? [{ ...sighting, source, type }] : [];
    });
  }
}
