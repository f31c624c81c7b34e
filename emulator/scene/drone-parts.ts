// The shapes of a drone, in body axes from the centre of mass. They are our own, made to its published size.
import { Matrix4, Quaternion, Vector3 } from 'three';
import { BODY, type Hull } from '../../physics/parameters.ts';
import { CAMERA_MOUNTS } from '../optics/cameras.ts';
import { RING, ROTOR_POSITIONS_M, SHELL_TAGS } from '../optics/drone-shape.ts';
import { circles, type Facet, skin, solid, transformed } from './facets.ts';

/** The level of detail. `fine` is for close-ups, and the others are for a drone that is small in the picture. */
export type Detail = 'fine' | 'medium' | 'coarse' | 'outline';

export const PAINTS = {
  foam: '#3b3e45',
  rim: '#5a5f69',
  carbon: '#1c1d21',
  shell: '#eef0f2',
  trim: '#ff7010',
  metal: '#b4b9c1',
  glass: '#16305c',
};
type Paint = keyof typeof PAINTS;
type PaintedPart = [Paint, Facet[]];

export const ROTOR_HEIGHT_M = 0.031;

const SIDES = { fine: 10, medium: 4, coarse: 3, outline: 3 };
const at = (x: number, y: number, z = 0): Matrix4 => new Matrix4().makeTranslation(x, y, z);
const atEachRotor = (facets: Facet[]): Facet[] =>
  ROTOR_POSITIONS_M.flatMap(({ x, y }) => transformed(facets, at(x, y)));
const revolved = (sides: number, ...profile: [number, number][]): Facet[] => solid(circles(sides, profile));

/** Returns every part of a drone except the rotors, the LEDs and the tags. */
export function fixedPartsOf(hull: Hull, detail: Detail): PaintedPart[] {
  if (detail === 'outline') return outline(hull);
  return [...body(hull, detail), ...frame(hull, detail), ...(hull === 'indoor' ? rings(detail) : [])];
}

/** A cross-section of the body: a rectangle with bevelled corners. */
type Section = [x: number, halfWidthM: number, bottomM: number, topM: number, bevelM: number];

/** The indoor canopy fits between the rings. The outdoor canopy has a flat side for each tag. */
const CANOPIES: Record<Hull, Section[]> = {
  indoor: [
    [-0.115, 0.008, 0.02, 0.062, 0.003],
    [-0.058, 0.03, 0.004, 0.074, 0.011],
    [0, 0.056, 0.004, 0.074, 0.013],
    [0.058, 0.03, 0.004, 0.074, 0.011],
    [0.115, 0.008, 0.02, 0.062, 0.003],
  ],
  outdoor: [
    [-0.08, 0.036, 0.008, 0.04, 0.004],
    [-0.06, 0.05, 0.004, 0.074, 0.011],
    [0.06, 0.05, 0.004, 0.074, 0.011],
    [0.08, 0.036, 0.008, 0.04, 0.004],
  ],
};

function lofted(...sections: Section[]): Facet[] {
  return solid(
    sections.map(([x, half, bottom, top, bevel]) => {
      const left = [
        [half - bevel, bottom],
        [half, bottom + bevel],
        [half, top - bevel],
        [half - bevel, top],
      ].filter((_, corner) => bevel > 0 || corner % 3 === 0);
      return [...left, ...left.toReversed().map(([y, z]) => [-y, z])].map(([y, z]) => new Vector3(x, y, z));
    }),
  );
}

/** The lowest level of detail: a few faces, for a distant drone. */
function outline(hull: Hull): PaintedPart[] {
  const canopy = lofted([-0.06, 0.045, 0.004, 0.074, 0], [0.06, 0.045, 0.004, 0.074, 0]);
  if (hull === 'outdoor')
    return [
      ['shell', canopy],
      ['carbon', crossTubes('outline')],
    ];
  const [outerM, cornerM] = [SHELL_TAGS.indoor[0].pose.position.x - 0.001, 0.19];
  const halfWidths = [
    [-outerM, cornerM],
    [-cornerM, outerM],
    [cornerM, outerM],
    [outerM, cornerM],
  ];
  const edge = [...halfWidths.map(([x, half]) => [x, -half]), ...halfWidths.toReversed()];
  const slab = solid([RING.bottomM, RING.topM].map((z) => edge.map(([x, y]) => new Vector3(x, y, z))));
  return [
    ['shell', canopy],
    ['foam', slab],
  ];
}

function body(hull: Hull, detail: Detail): PaintedPart[] {
  const lens = CAMERA_MOUNTS.front.mountM;
  const round = detail === 'fine' ? 1 : 0;
  const canopy = lofted(
    ...CANOPIES[hull].map(([x, half, bottom, top, bevel]): Section => [x, half, bottom, top, bevel * round]),
  );
  const tail: Section = [-0.17, 0.008, 0.01, 0.022, 0.003 * round];
  const waist = (x: number): Section => [x, 0.036, -0.014, 0.027, 0.009 * round];
  const tip: Section = [lens.x - 0.003, 0.013, lens.z - 0.011, lens.z + 0.011, 0.005 * round];
  const parts: PaintedPart[] = [
    ['shell', canopy],
    [hull === 'indoor' ? 'foam' : 'shell', lofted(tail, waist(-0.09), waist(0.1), tip)],
  ];
  if (detail === 'coarse') return parts;

  const belly = lofted(
    [-0.1, 0.02, -0.012, 0, 0.003 * round],
    [-0.06, 0.046, -0.02, 0.008, 0.008 * round],
    [0.06, 0.046, -0.02, 0.008, 0.008 * round],
    [0.11, 0.02, -0.012, 0, 0.003 * round],
  );
  const forward = at(lens.x, 0, lens.z).multiply(new Matrix4().makeRotationY(Math.PI / 2));
  const disc = (radiusM: number, from: number, to: number): Facet[] =>
    revolved(SIDES[detail] + 2, [radiusM, from], [radiusM, to]);
  parts.push(['carbon', belly], ['carbon', transformed(disc(0.009, -0.004, -0.0005), forward)]);
  parts.push(['trim', lofted([-0.058, 0.011, 0.07, 0.075, 0], [0.058, 0.011, 0.07, 0.075, 0])]);
  if (detail === 'medium') return parts;

  const underneath = disc(0.008, -0.0215, -0.019);
  return [
    ...parts,
    ['trim', lofted([0.1, 0.011, 0.02, 0.028, 0], [lens.x - 0.006, 0.004, 0.015, 0.0222, 0])],
    ['glass', [...transformed(disc(0.0055, -0.002, 0), forward), ...disc(0.004, -0.0205, -0.019)]],
    // The sonar's two transducers.
    ['metal', [0.011, -0.011].flatMap((y) => transformed(underneath, at(0.04, y)))],
  ];
}

function crossTubes(detail: Detail): Facet[] {
  const reachM = BODY.armM * Math.SQRT2;
  const tube = skin(
    circles(SIDES[detail], [
      [0.005, -reachM],
      [0.005, reachM],
    ]),
  );
  return [1, -1].flatMap((side) => {
    const laid = new Matrix4().makeRotationAxis(new Vector3(side, 1, 0).normalize(), Math.PI / 2);
    return transformed(tube, at(0, 0, -0.004).multiply(laid));
  });
}

function frame(hull: Hull, detail: Detail): PaintedPart[] {
  const sides = SIDES[detail];
  if (detail === 'coarse' && hull === 'indoor') return [];
  const footM = -BODY.centreAboveFeetM;
  if (detail !== 'fine') {
    return [
      [
        'carbon',
        [
          ...crossTubes(detail),
          ...atEachRotor(
            skin(
              circles(sides, [
                [0.003, footM],
                [0.014, 0],
                [0.004, ROTOR_HEIGHT_M],
              ]),
            ),
          ),
        ],
      ],
    ];
  }
  const leg = revolved(
    sides,
    [0.004, footM],
    [0.005, footM + 0.004],
    [0.004, -0.03],
    [0.01, -0.014],
    [0.015, -0.01],
    [0.015, 0.002],
  );
  const motor = revolved(sides, [0.012, 0.002], [0.012, 0.016]);
  const gear = revolved(2 * sides, [0.022, 0.017], [0.022, 0.021]);
  const shaft = revolved(6, [0.002, 0.021], [0.002, ROTOR_HEIGHT_M + 0.008]);
  return [
    ['carbon', [...crossTubes(detail), ...atEachRotor([...leg, ...gear])]],
    ['metal', atEachRotor([...motor, ...shaft])],
  ];
}

function rings(detail: Detail): PaintedPart[] {
  const { outerM, innerM, bottomM, topM } = RING;
  const sides = { fine: 32, medium: 16, coarse: 8, outline: 8 }[detail];
  const bevelM = detail === 'fine' ? 0.005 : 0;
  const band = (...profile: [number, number][]): Facet[] => atEachRotor(skin(circles(sides, profile)));
  const inner: [number, number][] = [
    [innerM, topM - bevelM],
    [innerM, bottomM + bevelM],
  ];
  const outer: [number, number][] = [
    [outerM, bottomM + bevelM],
    [outerM, topM - bevelM],
  ];
  const crest = (z: number): [number, number][] =>
    bevelM
      ? [
          [outerM - bevelM, z],
          [innerM + bevelM, z],
        ]
      : [];
  const parts: PaintedPart[] = [
    ['foam', band(...inner, ...crest(bottomM).toReversed(), ...outer)],
    ['rim', band(outer[1], ...crest(topM), inner[0])],
  ];
  if (detail === 'coarse') return parts;
  // A strut from ring to ring carries each tag.
  const struts = SHELL_TAGS.indoor.flatMap(({ pose: { position, rotation }, widthM, heightM }) => {
    const size = new Vector3(heightM + 0.003, widthM + 0.012, 1);
    const place = new Matrix4().compose(
      new Vector3().copy(position),
      new Quaternion(rotation.x, rotation.y, rotation.z, rotation.w),
      size,
    );
    return transformed(revolved(4, [Math.SQRT1_2, -0.012], [Math.SQRT1_2, -0.001]), place);
  });
  return [...parts, ['foam', struts]];
}

/** Two blades of 0.1 m along x, round the origin, pitched to lift when they turn the given way. */
export function rotorFacets(clockwise: number, detail: Detail): Facet[] {
  const stations = [
    [0.004, 0.004, 0.5],
    [0.022, 0.011, 0.42],
    [0.042, 0.014, 0.3],
    [0.07, 0.011, 0.2],
    [0.092, 0.007, 0.15],
    [0.1, 0.002, 0.13],
  ].filter((_, index) => detail === 'fine' || index % 2 === 0);
  const edges = stations.map(([x, halfChordM, pitch]) =>
    [1, -1].map((side) => new Vector3(x, side * halfChordM, -side * clockwise * halfChordM * pitch)),
  );
  // Skinning a loop of two corners gives a sheet with two faces.
  const blade = skin(edges);
  const hub = detail === 'fine' ? revolved(8, [0.007, -0.004], [0.007, 0.003], [0.004, 0.005]) : [];
  return [...blade, ...transformed(blade, new Matrix4().makeRotationZ(Math.PI)), ...hub];
}

/** An LED is a band around the base of a motor, so that it is visible from every side. */
export function ledFacets(detail: Detail): Facet[] {
  return skin(
    circles(SIDES[detail], [
      [0.008, -0.021],
      [0.0145, -0.016],
      [0.0155, -0.0101],
    ]),
  );
}
