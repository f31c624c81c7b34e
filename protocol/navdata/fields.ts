import { type Field, type Option, SCALAR_BYTES, type Scalar } from './declaration.ts';

const READERS: Record<Scalar, (data: DataView, offset: number) => number> = {
  u8: (data, offset) => data.getUint8(offset),
  u16: (data, offset) => data.getUint16(offset, true),
  i16: (data, offset) => data.getInt16(offset, true),
  u32: (data, offset) => data.getUint32(offset, true),
  i32: (data, offset) => data.getInt32(offset, true),
  f32: (data, offset) => data.getFloat32(offset, true),
  f64: (data, offset) => data.getFloat64(offset, true),
};

const WRITERS: Record<Scalar, (data: DataView, offset: number, value: number) => void> = {
  u8: (data, offset, value) => data.setUint8(offset, value),
  u16: (data, offset, value) => data.setUint16(offset, value, true),
  i16: (data, offset, value) => data.setInt16(offset, value, true),
  u32: (data, offset, value) => data.setUint32(offset, value, true),
  i32: (data, offset, value) => data.setInt32(offset, value, true),
  f32: (data, offset, value) => data.setFloat32(offset, value, true),
  f64: (data, offset, value) => data.setFloat64(offset, value, true),
};

function readField(data: DataView, { type, offset, count }: Field): number | number[] {
  const read = READERS[type];
  if (count === 1) return read(data, offset);
  const values: number[] = [];
  for (let index = 0; index < count; index++) values.push(read(data, offset + index * SCALAR_BYTES[type]));
  return values;
}

/** Reads the fields that fit entirely within `data`, which starts at the option's tag. */
export function readFields(option: Option, data: DataView): Record<string, number | number[]> {
  const values: Record<string, number | number[]> = {};
  for (const name in option.fields) {
    const field = option.fields[name];
    if (field.end <= data.byteLength) values[name] = readField(data, field);
  }
  return values;
}

const DATA = Symbol('data');
interface View {
  [DATA]: DataView;
}

function liveAccessor(field: Field): PropertyDescriptor {
  const { type, offset, count } = field;
  const write = WRITERS[type];
  const stride = SCALAR_BYTES[type];
  function setScalar(this: View, value: number): void {
    write(this[DATA], offset, value);
  }
  function setArray(this: View, values: readonly number[]): void {
    const data = this[DATA];
    for (let index = 0; index < count; index++) write(data, offset + index * stride, values[index] ?? 0);
  }
  return {
    get(this: View) {
      return readField(this[DATA], field);
    },
    set: count === 1 ? setScalar : setArray,
  };
}

function absentAccessor({ count }: Field): PropertyDescriptor {
  return { get: () => (count === 1 ? 0 : new Array(count).fill(0)), set() {} };
}

// Views of one option at one size share a prototype, so V8 can inline their setters however many packets exist.
const prototypes = new Map<string, object>();

function prototypeFor(option: Option, size: number): object {
  const key = `${option.sdkName}/${size}`;
  let prototype = prototypes.get(key);
  if (!prototype) {
    prototype = {};
    for (const [name, field] of Object.entries(option.fields)) {
      Object.defineProperty(prototype, name, field.end <= size ? liveAccessor(field) : absentAccessor(field));
    }
    prototypes.set(key, prototype);
  }
  return prototype;
}

/** An object whose properties are the option's fields in `data`. Setting any other property throws. */
export function createView(option: Option, data: DataView): object {
  const view: View = Object.create(prototypeFor(option, data.byteLength));
  view[DATA] = data;
  return Object.preventExtensions(view);
}
