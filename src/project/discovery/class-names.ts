/** com.acme.Outer$Inner as a source has it: com.acme.Outer.Inner. */
export function fullNameOf(binaryName: string): string {
  return binaryName.replaceAll('$minus', '-').replace(/(?<=[^.$])\$(?=[^$])/g, '.');
}

/** Outer.Inner */
export function simpleNameOf(binaryName: string): string {
  return fullNameOf(binaryName.slice(binaryName.lastIndexOf('.') + 1));
}

/** The items whose class a reference names, in the most exact of the ways that fits any. */
export function withClass<Item>(
  reference: string,
  items: readonly Item[],
  classOf: (item: Item) => string,
): Item[] {
  const wanted = fullNameOf(reference).normalize();
  const innermost = (name: string): string => fullNameOf(name).replace(/^.*\./, '');
  for (const spell of [fullNameOf, simpleNameOf, innermost]) {
    const matching = items.filter((item) => spell(classOf(item)).normalize() === wanted);
    if (matching.length > 0) return matching;
  }
  return [];
}

export function isQualifiedName(reference: string): boolean {
  return /^[\p{L}_$][\p{L}\p{M}\p{N}_$]*(?:\.[\p{L}_$][\p{L}\p{M}\p{N}_$]*)+$/u.test(reference);
}
