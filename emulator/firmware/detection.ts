import {
  DETECTION_SOURCES,
  type DetectionSource,
  ENEMY_COLORS,
  MAX_DETECTIONS,
  MULTIPLE_DETECTION_MODE,
  SINGLE_DETECTIONS,
  TAG_TYPES,
  type TagType,
} from '../../protocol/detection.ts';
import type { Tag } from '../../scenarios/world-model/parts.ts';
import type { Sighting, TagLook } from '../optics/tag-detection.ts';
import type { Board } from './board.ts';

export interface Detection extends Sighting {
  source: DetectionSource;
  type: TagType;
}

/** One source, and the types that it looks for. */
interface Search {
  source: DetectionSource;
  types: TagType[];
  picture: number;
  found: Detection[];
}

/** The kind of tag in a world that each type matches. The others belong to Parrot's games, and no world has them. */
const KINDS: Partial<Record<TagType, Tag['kind']>> = {
  shell: 'shell',
  shellV2: 'shell',
  roundel: 'roundel',
  orientedRoundel: 'oriented-roundel',
  blackRoundel: 'black-roundel',
};

const SOURCES = Object.keys(DETECTION_SOURCES) as DetectionSource[];
const TYPES = Object.keys(TAG_TYPES) as TagType[];
const BOTTOM_PICTURES_PER_S = 60;

const selectionKey = (source: DetectionSource): string => `detect:detections_select_${source}`;

/** Looks for the tags that the `detect:*` keys ask for, at each picture of the camera concerned. */
export class Detector {
  detections: readonly Detection[] = [];
  readonly #board: Board;
  #searches: Search[] = [];

  constructor(board: Board) {
    this.#board = board;
  }

  /** The types that the bottom camera is looking for. */
  get soughtBelow(): TagType[] {
    return this.#searches.flatMap(({ source, types }) => (source === 'h' ? [] : types));
  }

  /** A write of `detect:detect_type` does this, as PS-Drone's manual reports. */
  clearSelections(): void {
    const { config, journal } = this.#board;
    const lost = SOURCES.map(selectionKey).find((key) => config.number(key) !== 0);
    if (lost && config.number('detect:detect_type') === MULTIPLE_DETECTION_MODE) {
      journal.addFinding('selection-cleared', `A write of detect:detect_type set ${lost} back to 0.`);
    }
    for (const source of SOURCES) config.set(selectionKey(source), '0');
  }

  /** Follows a change of the configuration. */
  reconfigure(): void {
    const searches = SOURCES.map((source) => ({ source, types: this.#typesFor(source), picture: -1, found: [] }));
    this.#searches = searches.filter(({ types }) => types.length > 0);
    this.detections = [];
  }

  /** Says whether a new picture was examined. */
  tick(uptimeMs: number): boolean {
    let examined = false;
    for (const search of this.#searches) {
      const picturesPerS = search.source === 'v' ? BOTTOM_PICTURES_PER_S : this.#board.profile.framesPerS;
      const picture = Math.floor((uptimeMs * picturesPerS) / 1000);
      if (picture === search.picture) continue;
      search.picture = picture;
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
      return TYPES.filter((type) => mask & (1 << (TAG_TYPES[type] - 1)));
    }
    const single = SINGLE_DETECTIONS[detectType];
    return single?.[0] === source ? [single[1]] : [];
  }

  #examine({ source, types }: Search): Detection[] {
    const { config, cameras } = this.#board;
    const enemyColor = config.number('detect:enemy_colors');
    const enemyHull = config.number('detect:enemy_without_shell') ? 'outdoor' : 'indoor';
    const typeOf = ({ kind, color = 'green', hull = enemyHull }: TagLook): TagType | undefined => {
      const isFriend = kind === 'shell' && (ENEMY_COLORS[color] !== enemyColor || hull !== enemyHull);
      return isFriend ? undefined : types.find((type) => KINDS[type] === kind);
    };
    const search = { wants: (look: TagLook) => typeOf(look) !== undefined, most: MAX_DETECTIONS };
    return cameras.sightTags(source === 'h' ? 'front' : 'bottom', search).flatMap((sighting) => {
      const type = typeOf(sighting.tag);
      return type ? [{ ...sighting, source, type }] : [];
    });
  }
}
