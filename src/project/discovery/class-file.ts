const MAGIC = 0xcafebabe;
const PUBLIC_STATIC = 0x0009;
/** The result's type is left open: spark-submit does not look at it, and Scala may infer any. */
const MAIN_PARAMETERS = '([Ljava/lang/String;)';
const [UTF8, LONG, DOUBLE] = [1, 5, 6];

/** The bytes after its tag that each kind of constant takes, by tag. Text gives its own length. */
const CONSTANT_SIZES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

/** Whether a class file declares a public static `main(String[])`. A damaged one does not. */
export function declaresMain(classFile: Buffer): boolean {
  if (!classFile.includes(MAIN_PARAMETERS)) return false;
  try {
    return classFile.readUInt32BE(0) === MAGIC && findMain(classFile);
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

function findMain(bytes: Buffer): boolean {
  let at = 8;
  const skip = (length: number): number => (at += length) - length;
  const number = (length: number): number => bytes.readUIntBE(skip(length), length);

  const texts = new Map<number, string>();
  for (let count = number(2), index = 1; index < count; index++) {
    const tag = number(1);
    if (tag === UTF8) texts.set(index, bytes.toString('latin1', skip(number(2)), at));
    else skip(CONSTANT_SIZES[tag] ?? 0);
    // These take two places in the pool.
    if (tag === LONG || tag === DOUBLE) index++;
  }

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

  // The flags, the class, its superclass and its interfaces come before the fields and then the methods.
  skip(6);
  skip(2 * number(2));
  return membersIncludeMain() || membersIncludeMain();
}
