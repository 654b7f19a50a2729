/** Besides these, the CLI exits with the job's own code. */
export const ExitCode = { failed: 1, wrongCall: 2, timedOut: 124, stopped: 130 } as const;
