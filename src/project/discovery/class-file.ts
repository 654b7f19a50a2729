const MAGIC = 0xcafebabe;
const PUBLIC_STATIC = 0x0009;
/** The result's type is left open: spark-submit does not look at it, and Scala may infer any. */
const MAIN_PARAMETERS = '([Ljava/lang/String;)';
const ABSTRACT = 0x0400;
const [UTF8, LONG, DOUBLE, CLASS] = [1, 5, 6, 7];

/** The bytes after its tag that each kind of constant takes, by tag. Text gives its own length. */
const CONSTANT_SIZES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

export interface ClassFacts {
  /** The binary names of its superclass and its interfaces. */
  parents: string[];
  isAbstract: boolean;
  declaresMain: boolean;
  /** Every text of its constant pool: names, descriptors and string literals. */
  texts: string[];
}

/** Whether a class file declares a public static `main(String[])`. A damaged one does not. */
export function declaresMain(classFile: Buffer): boolean {
  return classFile.includes(MAIN_PARAMETERS) && readClass(classFile)?.declaresMain === true;
}

/** Undefined for a damaged one. */
export function readClass(classFile: Buffer): ClassFacts | undefined {
  try {
    return classFile.readUInt32BE(0) === MAGIC ? parse(classFile) : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function parse(bytes: Buffer): ClassFacts {
  let at = 8;
  const skip = (length: number): number => (at += length) - length;
  const number = (length: number): number => bytes.readUIntBE(skip(length), length);

  const texts = new Map<number, string>();
  const classes = new Map<number, number>();
  for (let count = number(2), index = 1; index < count; index++) {
    const tag = number(1);
    if (tag === UTF8) texts.set(index, bytes.toString('utf8', skip(number(2)), at));
    else if (tag === CLASS) classes.set(index, number(2));
    else skip(CONSTANT_SIZES[tag] ?? 0);
    // These take two places in the pool.
    if (tag === LONG || tag === DOUBLE) index++;
  }
  const className = (): string => texts.get(classes.get(number(2)) ?? 0)?.replaceAll('/', '.') ?? '';

  const membersIncludeMain = (): boolean => {
    for (let members = number(2); members > 0; members--) {
      const [flags, name, descriptor] = [number(2), texts.get(number(2)), texts.get(number(2))];
      if (
        (flags & PUBLIC_STATIC) === PUBLIC_STATIC &&
        name === 'main' &&
        descriptor?.startsWith(MAIN_PARAMETERS)
      ) {
        return true;
      }
      for (let attributes = number(2); attributes > 0; attributes--) {
        skip(2);
        skip(number(4));
      }
    }
    return false;
  };

  const isAbstract = (number(2) & ABSTRACT) !== 0;
  skip(2);
  const parents = [className(), ...Array.from({ length: number(2) }, className)];
  // The fields come first, and then the methods.
  return {
    parents,
    isAbstract,
    declaresMain: membersIncludeMain() || membersIncludeMain(),
    texts: [...texts.values()],
  };
}
