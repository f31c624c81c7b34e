// Derives a form for each action from its JSON Schema, and turns what is entered in the form back into the action.
import type { Group } from '../../../scenarios/vocabulary/actions.ts';

type Option = string | number;
/** The unit may depend on another field, as the size of a sensor's fault does on the sensor. */
type Unit = string | { dependsOn: string; units: Record<string, string> };

/** The parts of JSON Schema that the actions use. */
interface Schema {
  title?: string;
  description?: string;
  type?: string;
  const?: unknown;
  enum?: Option[];
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  prefixItems?: Schema[];
  minItems?: number;
  minimum?: number;
  maximum?: number;
  default?: unknown;
  examples?: unknown[];
  'x-unit'?: Unit;
  'x-group'?: Group;
}

export interface ActionSchema {
  properties: Record<string, Schema>;
}

interface NumberControl {
  kind: 'number';
  unit: Unit | undefined;
  /** Whether the action has the unit after the number, as in `80ms`. */
  writesUnit: boolean;
  isWhole: boolean;
  min: number | undefined;
  max: number | undefined;
}
type Control = NumberControl | { kind: 'select'; options: Option[] } | { kind: 'checkbox' } | { kind: 'text' };

export type Field = Control & {
  /** The keys and indices that lead to this value in the action, starting with the verb. */
  path: Option[];
  label: string;
  hint?: string;
  isRequired: boolean;
  /** What the emulator assumes if the field is left empty. */
  default?: unknown;
};

/** What each of a form's fields holds, in their order. An empty field and a cleared checkbox hold ''. */
export type Entries = string[];

export interface FaultForm {
  verb: string;
  group: Group;
  title: string;
  description: string;
  fields: Field[];
  examples: Entries[];
  toAction(entries: Entries): object;
}

export const CHECKED = 'true';
/** Every list in an action is a point or a vector. */
const AXES = ['x', 'y', 'z'];

/** Turns `unknownTag` into `unknown tag`, and leaves a name such as `PCMD` alone. */
export const inWords = (name: Option): string =>
  String(name).replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

function valueAt(whole: unknown, path: Option[]): unknown {
  return path.reduce((value, key) => (value as Record<Option, unknown> | undefined)?.[key], whole);
}

function withValueAt(whole: unknown, [key, ...rest]: Option[], value: unknown): unknown {
  if (key === undefined) return value;
  const inner = withValueAt(valueAt(whole, [key]), rest, value);
  return Object.assign(whole ?? (typeof key === 'number' ? [] : {}), { [key]: inner });
}

/** Of the ways to write a value, the first is the one that gets controls. */
const firstForm = ({ anyOf, ...schema }: Schema): Schema => (anyOf ? { ...firstForm(anyOf[0]), ...schema } : schema);

function controlOf(declared: Schema, example: unknown): Control | undefined {
  const { type, enum: options, minimum: min, maximum: max, 'x-unit': unit } = firstForm(declared);
  if (options) return { kind: 'select', options };
  if (type === 'boolean') return { kind: 'checkbox' };
  if (type === 'string' && !unit) return { kind: 'text' };
  if (type !== 'string' && type !== 'number' && type !== 'integer') return undefined;
  const writesUnit = type === 'string' || declared.anyOf !== undefined;
  // An example's own unit suits its size best: a latency is in ms, and a clock offset in s.
  const exampleUnit = typeof example === 'string' && example.replace(/^[-+\d. ]+/, '');
  return { kind: 'number', unit: exampleUnit || unit, writesUnit, isWhole: type === 'integer', min, max };
}

function fieldsOf(declared: Schema, place: Pick<Field, 'path' | 'label' | 'isRequired'>, example: object): Field[] {
  const { path, label, isRequired } = place;
  const schema = firstForm(declared);
  const { properties, required = [], prefixItems, minItems = 0 } = schema;
  const inner = (child: Schema, key: Option, label: string, isNeeded: boolean): Field[] =>
    fieldsOf(child, { path: [...path, key], label: child.title ?? label, isRequired: isRequired && isNeeded }, example);
  if (properties) {
    return Object.entries(properties).flatMap(([key, child]) =>
      inner(child, key, capitalised(inWords(key)), required.includes(key)),
    );
  }
  if (prefixItems) return prefixItems.flatMap((child, index) => inner(child, index, AXES[index], index < minItems));
  const control = controlOf(declared, valueAt(example, path));
  return control ? [{ ...control, path, label, isRequired, hint: schema.description, default: schema.default }] : [];
}

function entryOf(field: Field, value: unknown): string {
  if (value === undefined || value === false) return '';
  return String(field.kind === 'number' ? Number.parseFloat(String(value)) : value);
}

function entriesOf(fields: Field[], action: object): Entries {
  // A select cannot show its default as a placeholder, as a number field does.
  return fields.map((field) =>
    entryOf(field, valueAt(action, field.path) ?? (field.kind === 'number' ? undefined : field.default)),
  );
}

function enteredValue(field: Field, entry: string): unknown {
  if (field.kind === 'select') return field.options.find((option) => String(option) === entry);
  if (field.kind === 'checkbox') return entry === CHECKED;
  if (field.kind === 'text') return entry;
  return field.writesUnit ? `${Number(entry)}${field.unit}` : Number(entry);
}

/** Whether the action needs this entry. Defaults are left out, which keeps the saved scenario short. */
function isGiven(field: Field, entry: string): boolean {
  if (field.kind === 'checkbox' && field.isRequired) return true;
  return entry !== entryOf(field, field.default) && (entry !== '' || field.kind === 'checkbox');
}

type Controls = Pick<FaultForm, 'fields' | 'examples' | 'toAction'>;

/**
 * A shorthand, such as `loseCommand: CONFIG`, gives the value of the one required key, or of every key if none is
 * required. The shorthand `true` leaves every key at its default.
 */
function withoutShorthand(example: unknown, { properties, required }: Schema): unknown {
  if (!properties || typeof example === 'object') return example;
  const keys = example === true ? [] : (required ?? Object.keys(properties));
  return Object.fromEntries(keys.map((key) => [key, example]));
}

function controlsForValues(verb: string, declared: Schema, title: string): Controls {
  const schema = firstForm(declared);
  const { properties, examples = [] } = schema;
  const actions = examples.map((example) => ({ [verb]: withoutShorthand(example, schema) }));
  const fields = fieldsOf(declared, { path: [verb], label: title, isRequired: true }, actions[0]);
  return {
    fields,
    examples: actions.map((action) => entriesOf(fields, action)),
    toAction: (entries) =>
      fields.reduce<object>(
        (action, field, index) =>
          isGiven(field, entries[index])
            ? (withValueAt(action, field.path, enteredValue(field, entries[index])) as object)
            : action,
        { [verb]: properties && {} },
      ),
  };
}

/** A bit can be set, cleared or left alone, which a checkbox cannot say. So the form forces one bit at a time. */
function controlsForBits(verb: string, { properties = {}, examples = [] }: Schema): Controls {
  return {
    fields: [
      { kind: 'select', path: [verb], label: 'Bit', isRequired: true, options: Object.keys(properties) },
      { kind: 'select', path: [verb], label: 'Value', isRequired: true, options: [1, 0] },
    ],
    examples: examples.map((example) => {
      const [[bit, isSet]] = Object.entries(example as object);
      return [bit, isSet ? '1' : '0'];
    }),
    toAction: ([bit, value]) => ({ [verb]: { [bit]: value === '1' } }),
  };
}

function controlsOf(verb: string, declared: Schema, title: string): Controls {
  if ('const' in declared) return { fields: [], examples: [[]], toAction: () => ({ [verb]: declared.const }) };
  const hasOnlyBits = declared.properties && Object.values(declared.properties).every(({ type }) => type === 'boolean');
  return hasOnlyBits ? controlsForBits(verb, declared) : controlsForValues(verb, declared, title);
}

export function formsOf({ properties }: ActionSchema): FaultForm[] {
  return Object.entries(properties).flatMap(([verb, declared]) => {
    const { 'x-group': group, title = verb, description = '' } = declared;
    return group ? [{ verb, group, title, description, ...controlsOf(verb, declared, title) }] : [];
  });
}

/** The unit to show beside a field, or '' if it has none. */
export function unitOf(field: Field, { fields }: FaultForm, entries: Entries): string {
  const unit = field.kind === 'number' ? field.unit : undefined;
  if (typeof unit !== 'object') return unit === 'deg' ? '°' : (unit ?? '');
  return unit.units[entries[fields.findIndex(({ path }) => path.at(-1) === unit.dependsOn)]];
}

/** Says in one line what a form would inject, as in "loss 30 %, latency 80 ms". */
export function summaryOf(form: FaultForm, entries: Entries): string {
  const parts = form.fields.flatMap((field, index) => {
    const [label, entry] = [field.label.toLowerCase(), entries[index]];
    if (entry === '' || !isGiven(field, entry)) return [];
    if (field.kind === 'checkbox') return label;
    // A required word, such as "sonar", is clear without its label.
    if (field.kind !== 'number' && field.isRequired && Number.isNaN(Number(entry))) return inWords(entry);
    return `${label} ${inWords(entry)} ${unitOf(field, form, entries)}`.replace(/ (°|×|)$/, '$1');
  });
  return parts.join(', ');
}
