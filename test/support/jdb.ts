import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { printed } from './printed';

/** The port on which a CLI that was given --debug waits. */
export async function portOf(running) {
  const [, port] = /127\.0\.0\.1:(\d+)/.exec(await printed(running, 'Waiting for a debugger on 127.0.0.1:'));
  return Number(port);
}

export async function attach(port) {
  const jdb = execa('jdb', ['-attach', `127.0.0.1:${port}`], { reject: false });
  onTestFinished(() => void jdb.kill());
  await printed(jdb, 'main[1]');
  const ask = (line, answer) => {
    const answered = printed(jdb, answer);
    jdb.stdin.write(`${line}\n`);
    return answered;
  };
  return { jdb, ask };
}
