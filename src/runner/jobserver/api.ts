import * as v from 'valibot';
import { UserError } from '../../common/errors';
import {
  type HttpResponse,
  type Endpoint,
  parseJson,
  QUESTION_SECONDS,
  replyIn,
  type Request,
  requireSuccess,
  send,
} from '../http/client';

/** SnappyData's fork descends from JobServer 0.6, and has no /binaries. */
export type Dialect = 'upstream' | 'fork';

export const DIALECT_NAMES = { upstream: 'Spark JobServer', fork: "SnappyData's JobServer" };

export const Thrown = v.object({
  message: v.nullish(v.string()),
  errorClass: v.string(),
  cause: v.nullish(v.string()),
  stack: v.optional(v.union([v.string(), v.array(v.string())]), ''),
});

const Report = v.object({
  status: v.string(),
  jobId: v.optional(v.string()),
  result: v.optional(v.unknown()),
});
export type Report = v.InferOutput<typeof Report>;

/** The server ends a request after 40 seconds, and validation runs within it. */
const VALIDATION_SECONDS = 35;
const SLOW_SECONDS = 120;

export class JobServer {
  constructor(
    private readonly endpoint: Endpoint,
    private readonly signal?: AbortSignal,
  ) {}

  async dialect(): Promise<Dialect> {
    await this.contexts();
    // A user who may run jobs need not be allowed to list binaries.
    return (await this.ask('GET', ['binaries'])).status === 404 ? 'fork' : 'upstream';
  }

  async upload(dialect: Dialect, app: string, file: string): Promise<void> {
    const headers = { 'content-type': 'application/java-archive' };
    const path = [dialect === 'fork' ? 'jars' : 'binaries', app];
    const answer = await this.ask('POST', path, { file, headers, timeoutSeconds: undefined });
    if (answer.status === 413) {
      throw new UserError(`The server takes no jar as large as ${file}.`, {
        remedy:
          'Give what the server already has the scope "provided", or raise its akka.http.server.parsing.max-content-length. An older JobServer, and SnappyData\'s, call that spray.can.server.parsing.max-content-length.',
      });
    }
    explained(answer, 'The jar was refused');
  }

  /** Gives the server's reason if it refuses. A binary that is already gone counts as deleted. */
  async deleteUpload(app: string): Promise<string | undefined> {
    const answer = await this.ask('DELETE', ['binaries', app]);
    if (answer.status === 404) return undefined;
    // JobServer answers 403 for a binary that a job still uses, which is no fault of the credentials.
    const report = v.safeParse(Report, parseJson(answer.body));
    if (answer.status >= 300 && report.success) return reasonIn(report.output);
    requireSuccess(answer);
    return undefined;
  }

  async contexts(): Promise<string[]> {
    return replyIn(await this.ask('GET', ['contexts']), v.array(v.string()));
  }

  /** The fork ignores a body here, so settings go in the query. */
  async createContext(name: string, query: Record<string, string>): Promise<void> {
    const answer = await this.ask('POST', ['contexts', name], {
      query,
      text: '',
      timeoutSeconds: SLOW_SECONDS,
    });
    explained(answer, `The context ${name} could not be made`);
  }

  /** Gives false if there is none. */
  async stopContext(name: string): Promise<boolean> {
    const answer = await this.ask('DELETE', ['contexts', name], { timeoutSeconds: SLOW_SECONDS });
    return answer.status !== 404 && Boolean(explained(answer, `The context ${name} could not be stopped`));
  }

  /** Gives a report with a `jobId` if the job was started. */
  async submit(
    query: { appName: string; classPath: string; context: string },
    text: string,
  ): Promise<Report> {
    const answer = await this.ask('POST', ['jobs'], {
      query: { ...query, timeout: String(VALIDATION_SECONDS) },
      text,
      timeoutSeconds: SLOW_SECONDS,
    });
    const report = v.safeParse(Report, parseJson(answer.body));
    // With a timeout the job may yet start.
    const isSettled = answer.status < 500 || (report.success && report.output.status !== 'ERROR');
    if (!report.success || !isSettled || answer.status === 401 || answer.status === 403)
      return replyIn(answer, Report);
    const nested = v.safeParse(v.object({ jobId: v.string() }), report.output.result);
    return nested.success ? { ...report.output, jobId: nested.output.jobId } : report.output;
  }

  /** Undefined for a job that the server does not know. */
  async job(id: string): Promise<Report | undefined> {
    const answer = await this.ask('GET', ['jobs', id]);
    return answer.status === 404 && v.is(Report, parseJson(answer.body))
      ? undefined
      : replyIn(answer, Report);
  }

  /** Gives false for a job that had already ended. */
  async kill(id: string): Promise<boolean> {
    const answer = await this.ask('DELETE', ['jobs', id]);
    return answer.status !== 404 && replyIn(answer, Report).status === 'KILLED';
  }

  private ask(method: Request['method'], path: string[], rest: Partial<Request> = {}): Promise<HttpResponse> {
    return send(this.endpoint, {
      method,
      path: path.map((part) => `/${encodeURIComponent(part)}`).join(''),
      signal: this.signal,
      timeoutSeconds: QUESTION_SECONDS,
      ...rest,
    });
  }
}

/** The gist of a `result` that tells of a failure. It may be text or an exception. */
export function reasonIn({ status, result }: Report): string {
  const thrown = v.safeParse(Thrown, result);
  if (thrown.success) return thrown.output.message ?? thrown.output.errorClass;
  return typeof result === 'string' ? result : status;
}

function explained(answer: HttpResponse, what: string): HttpResponse {
  const report = v.safeParse(Report, parseJson(answer.body));
  if (answer.status < 300 || !report.success || [401, 403].includes(answer.status))
    return requireSuccess(answer);
  throw new UserError(`${what}: ${reasonIn(report.output)}`, { remedy: "The server's log says more." });
}
