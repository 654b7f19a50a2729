import { type Column, toColumn } from './columns';

/** A state store, or one of transformWithState's variables. */
export interface Store {
  name: string;
  key: Column[];
  value?: Column[];
}

/** Reads versions 1 to 3. Only the last names its stores, so the others get `name`. */
export function parseSchemaFile(bytes: Buffer, name: string): Store[] {
  const input = new DataInput(bytes);
  const version = input.string();
  if (version === 'v1') return [{ name, key: fieldsOf(input.string()), value: fieldsOf(input.string()) }];
  if (version === 'v2') return [{ name, key: fieldsOf(input.chunks()), value: fieldsOf(input.chunks()) }];
  if (version !== 'v3') throw new Error('The version is not known.');
  return input.repeat(() => {
    const family = input.string();
    const numberedSchema = (): Column[] => {
      input.take(2);
      return fieldsOf(input.chunks());
    };
    const store = { name: family, key: numberedSchema(), value: numberedSchema() };
    // The key's encoder and the schema of a map's own keys follow.
    input.chunks();
    input.chunks();
    return store;
  });
}

function fieldsOf(json: string): Column[] {
  return toColumn('', JSON.parse(json)).fields ?? [];
}

/** Java's DataInput. */
class DataInput {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  take(length: number): Buffer {
    if (this.at + length > this.bytes.length) throw new Error('The file ends too soon.');
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  repeat<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let count = this.take(4).readUInt32BE(); count > 0; count--) items.push(read());
    return items;
  }

  chunks(): string {
    return this.repeat(() => this.string()).join('');
  }

  /** Modified UTF-8 encodes each UTF-16 unit by itself, which a UTF-8 decoder would refuse. */
  string(): string {
    return this.take(this.take(2).readUInt16BE())
      .toString('latin1')
      .replace(/[\xc0-\xdf].|[\xe0-\xef]../gs, (sequence) => {
        const [lead = 0, ...rest] = Buffer.from(sequence, 'latin1');
        return String.fromCharCode(rest.reduce((unit, byte) => (unit << 6) | (byte & 0x3f), lead & 0x1f));
      });
  }
}
