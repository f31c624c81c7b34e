/** The SDK's TAG_TYPE. Type n is selected by bit n - 1 of the `detect:detections_select_*` keys. */
export const TAG_TYPES = {
  shell: 1,
  roundel: 2,
  orientedRoundel: 3,
  stripe: 4,
  cap: 5,
  shellV2: 6,
  towerSide: 7,
  blackRoundel: 8,
} as const;

export type TagType = keyof typeof TAG_TYPES;

/** The tags on another drone's hull, and those that belong to Parrot's games. */
export const ENEMY_DETECTIONS: readonly TagType[] = ['shell', 'shellV2'];
export const GAME_DETECTIONS: readonly TagType[] = ['stripe', 'cap', 'towerSide'];

/** The value of a `detect:detections_select_*` key that selects these types. */
export const selectionMaskOf = (types: readonly TagType[]): number =>
  types.reduce((mask, type) => mask | (1 << (TAG_TYPES[type] - 1)), 0);

/** The SDK's DETECTION_SOURCE_CAMERA, keyed by the suffix of each camera's `detect:detections_select_*` key. */
export const DETECTION_SOURCES = { h: 0, v: 1, v_hsync: 2 } as const;

export type DetectionSource = keyof typeof DETECTION_SOURCES;
export const DETECTION_SOURCE_NAMES = Object.keys(DETECTION_SOURCES) as DetectionSource[];

export const selectionKey = (source: DetectionSource): string => `detect:detections_select_${source}`;
export const SELECTION_KEYS = DETECTION_SOURCE_NAMES.map(selectionKey);

/** The value of `detect:detect_type` with which the `detect:detections_select_*` keys take effect. */
export const MULTIPLE_DETECTION_MODE = 10;

/**
 * The camera and tag type for each other value of `detect:detect_type`. 0 and 1 are obsolete, and 3 detects nothing.
 */
export const SINGLE_DETECTIONS: Partial<Record<number, [DetectionSource, TagType]>> = {
  2: ['h', 'shell'],
  4: ['v', 'roundel'],
  5: ['v', 'orientedRoundel'],
  6: ['h', 'stripe'],
  7: ['h', 'roundel'],
  8: ['h', 'orientedRoundel'],
  9: ['v', 'stripe'],
  11: ['h', 'cap'],
  12: ['v_hsync', 'blackRoundel'],
  13: ['h', 'shellV2'],
  14: ['h', 'towerSide'],
};

/** The values of `detect:enemy_colors`: the colour between a shell tag's orange stripes. */
export const ENEMY_COLORS = { green: 1, yellow: 2, blue: 3 } as const;

/** How many tags `vision_detect` has room for. */
export const MAX_DETECTIONS = 4;
