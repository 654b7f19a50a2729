import * as v from 'valibot';
import { Scalar } from '../config/values';
import { type Imported, refusal } from './imported';

const Text = v.nullish(v.string());
const Body = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    kind: Text,
    code: Text,
    pythonCode: Text,
    filePath: Text,
    jarPath: Text,
    mainClass: Text,
    executionMode: Text,
    pool: Text,
    description: Text,
    args: v.nullish(v.array(Scalar)),
    sparkConfig: v.nullish(v.record(v.string(), Scalar)),
  }),
);

const ROUTE =
  /^(?:(https?:\/\/))?([^\s@]*@)?(\S+?)\/api\/v1\/(?:sessions\/[^/]+\/statements|spark\/jobs\/submit\/(jar|python))\/?$/;
const DATA = /^(?:-d|--data(?:-raw|-binary|-ascii)?|--json)(?:=|$)|^-d(?=\{)/;

export function fromLibraCurl(words: string[]): Imported {
  const [, scheme = 'http://', login, host, route] =
    words.map((word) => ROUTE.exec(word.replace(/^--url=/, ''))).find(Boolean) ?? [];
  if (host === undefined)
    throw refusal("The command calls none of Libra's routes for jobs.", 'Paste one that posts a statement.');
  const at = words.findIndex((word) => DATA.test(word));
  const parsed = v.safeParse(Body, words[at]?.replace(DATA, '') || words[at + 1]);
  if (at < 0 || !parsed.success)
    throw refusal(
      'The command has no JSON body that can be read.',
      "Put the body into the command, as in -d '{…}'.",
    );

  const {
    kind,
    code,
    pythonCode,
    filePath,
    jarPath,
    mainClass,
    executionMode,
    pool,
    description,
    args,
    sparkConfig,
  } = parsed.output;
  const shared = {
    args: args ?? undefined,
    conf: sparkConfig ?? undefined,
    pool: pool ?? undefined,
    description: description ?? undefined,
  };
  const target = { type: 'libra', url: scheme + host } as const;
  const signsIn =
    login !== undefined ||
    words.some((word) => /^(?:-u|--user|--oauth2-bearer)$|^authorization:/i.test(word));
  const notes = signsIn
    ? ['The credential is left out. Give it with "Set Credentials", or in SPARKLOOP_TOKEN.']
    : [];

  const what = route ?? kind ?? 'sql';
  const serverJar = jarPath ?? filePath;
  if (what.startsWith('jar') && mainClass && serverJar) {
    const isShared =
      route === undefined ? what === 'jar-class' : /^in.?jvm$|class/i.test(executionMode ?? '');
    return {
      job: { mainClass, mode: isShared ? 'jar-class' : 'jar', ...shared },
      target: { ...target, staging: { serverJar } },
      notes,
    };
  }
  const text = code ?? pythonCode;
  if (text && (what === 'sql' || what === 'python')) {
    return {
      name: what,
      job: shared,
      target,
      script: { extension: what === 'sql' ? 'sql' : 'py', text },
      notes,
    };
  }
  if (what.startsWith('python') && filePath) {
    return {
      job: { file: filePath, ...shared },
      target,
      notes: [...notes, `${filePath} is the server's path. Give "file" the one on this machine.`],
    };
  }
  throw refusal(
    `The body is not a whole statement of the kind "${what}".`,
    'Give it "filePath" and "mainClass", or "code".',
  );
}
