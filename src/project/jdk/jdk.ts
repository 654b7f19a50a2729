export interface Jdk {
  home: string;
  /** The `java` program. */
  java: string;
  /** Such as "17.0.15". */
  version: string;
  /** 8, 11, 17 and so on. */
  major: number;
  /** False for a runtime with no javac. */
  canCompile: boolean;
  /** Where it was found, in words for the user: "JAVA_HOME", "PATH", a folder. */
  source: string;
}
