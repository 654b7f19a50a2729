/** Splits an option string as Spark's launcher does: at spaces, with quotes and backslashes. */
export function splitOptions(options: string): string[] {
  const words = options.match(/(?:\\[^]|"(?:\\[^]|[^"\\])*"|'[^']*'|[^\s"'\\])+/g) ?? [];
  return words.map((word) =>
    word.replace(
      /\\([^])|"((?:\\[^]|[^"\\])*)"|'([^']*)'/g,
      (_, escaped?: string, double?: string, single?: string) =>
        escaped ?? double?.replace(/\\([^])/g, '$1') ?? single ?? '',
    ),
  );
}

/** The form that both Spark's launcher and Java's argument files read back as one word. */
export function quoteOption(option: string): string {
  return `"${option.replace(/["\\]/g, '\\$&')}"`;
}
