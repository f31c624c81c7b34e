import type { Noise } from '../../../../physics/random.ts';
import type { Board } from '../../board.ts';
import type { Calibration } from '../options/calibration.ts';
import type { FirmwareStatus } from '../status.ts';

/**
 * A part of the drone that has a state of its own, but shows only in navdata, such as a sensor's converter or a filter.
 * It reads the drone and never changes it, and it draws from random streams of its own. So the flight is the same
 * whichever options a client asks for.
 */
export interface Model {
  step(status: FirmwareStatus): void;
}

export interface ModelSource extends Pick<Board, 'profile' | 'quadrotor'> {
  readonly calibration: Calibration;
  readonly models: Models;
}

type ModelClass<Instance extends Model> = new (source: ModelSource) => Instance;

/** The models that the chosen options need. Each starts when it is first used, so that the others cost nothing. */
export class Models {
  readonly #source: ModelSource;
  readonly #byClass = new Map<ModelClass<Model>, Model>();
  /** A model that uses another in its constructor comes after it. */
  readonly #running: Model[] = [];
  #status: FirmwareStatus | undefined;

  constructor(source: Omit<ModelSource, 'models'>) {
    this.#source = { ...source, models: this };
  }

  use<Instance extends Model>(Class: ModelClass<Instance>): Instance {
    return (this.#byClass.get(Class) as Instance | undefined) ?? this.#start(Class);
  }

  step(status: FirmwareStatus): void {
    this.#status = status;
    for (const model of this.#running) model.step(status);
  }

  #start<Instance extends Model>(Class: ModelClass<Instance>): Instance {
    const model = new Class(this.#source);
    this.#byClass.set(Class, model);
    this.#running.push(model);
    if (this.#status) model.step(this.#status);
    return model;
  }
}

/** Rounds to a converter's resolution. The perfect sensors of `noise: 0` have no such error. */
export const quantised = (value: number, resolution: number, { scale }: Pick<Noise, 'scale'>): number =>
  scale > 0 ? resolution * Math.round(value / resolution) : value;
