import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { repositoryRoot } from '../../support/scratch';

export function sparkloop(home, project, ...args) {
  const cli = join(repositoryRoot, 'dist', 'cli.js');
  const env = { ...process.env, SPARKLOOP_HOME: home };
  return execFileSync(process.execPath, [cli, ...args, '--project', project], { env, encoding: 'utf8' });
}

/** Prints a line, another once the project has a file called `signal`, and never ends. */
export const WAITING_JOB = `package com.example;

import java.io.File;

public class Waits {
  public static void main(String[] args) throws Exception {
    System.out.println("waiting for the signal");
    while (!new File("signal").exists()) Thread.sleep(50);
    System.out.println("signal seen");
    Thread.sleep(Long.MAX_VALUE);
  }
}
`;

export const FLOODING_JOB = `package com.example;
public class Floods {
  public static void main(String[] args) {
    for (int i = 1; i <= Integer.parseInt(args[0]); i++) System.out.println(args[1] + " " + i);
  }
}`;
