import * as v from 'valibot';
import { UserError } from '../../common/errors';
import { type Endpoint, QUESTION_SECONDS, requestJson } from '../http/client';
import { ServeFacts } from './serve/contract';

export const SESSION_ID = 'default';

const Text = v.nullish(v.string());

const Health = v.object({
  status: v.string(),
  spark: v.optional(
    v.object({ status: Text, version: Text, applicationId: Text, master: Text, error: Text }),
    {},
  ),
  sparkloop: v.optional(ServeFacts),
});

const Sessions = v.array(v.object({ sessionId: v.string(), appId: Text, master: Text, sparkVersion: Text }));

const Reply = v.object({ state: v.picklist(['SUCCESS', 'FAILED']), result: Text, error: Text });
export type Reply = v.InferOutput<typeof Reply>;

export interface Statement {
  kind: 'jar-class' | 'jar' | 'sql' | 'python' | 'python-file';
  code?: string;
  filePath?: string;
  mainClass?: string;
  args?: string[];
  pool?: string;
  description?: string;
  sparkConfig?: Record<string, string>;
}

export interface Server {
  sparkVersion: string | undefined;
  appId: string | undefined;
  master: string | undefined;
  /** Set where the server is `sparkloop serve`. */
  serve?: ServeFacts;
}

export async function checkHealth(endpoint: Endpoint, signal?: AbortSignal): Promise<Server> {
  const { status, spark, sparkloop } = await requestJson(
    endpoint,
    { method: 'GET', path: '/api/v1/health', signal, timeoutSeconds: QUESTION_SECONDS },
    Health,
  );
  if (status !== 'UP' || spark.status === 'ERROR') {
    throw new UserError(`Libra at ${endpoint.url} has no working Spark (${spark.error ?? status}).`, {
      remedy: "Look in the server's log, and restart it.",
    });
  }
  return {
    sparkVersion: spark.version ?? undefined,
    appId: spark.applicationId ?? undefined,
    master: spark.master ?? undefined,
    serve: sparkloop,
  };
}

export async function listSessions(endpoint: Endpoint): Promise<(Server & { id: string })[]> {
  const sessions = await requestJson(
    endpoint,
    { method: 'GET', path: '/api/v1/sessions', timeoutSeconds: QUESTION_SECONDS },
    Sessions,
  );
  return sessions.map(({ sessionId, appId, master, sparkVersion }) => ({
    id: sessionId,
    appId: appId ?? undefined,
    master: master ?? undefined,
    sparkVersion: sparkVersion ?? undefined,
  }));
}

/** Blocks until the job has ended. */
export async function sendStatement(
  endpoint: Endpoint,
  json: Statement,
  signal: AbortSignal,
): Promise<Reply> {
  const path = `/api/v1/sessions/${SESSION_ID}/statements`;
  const reply = await requestJson(endpoint, { method: 'POST', path, json, signal }, Reply);
  // Libra calls it a success when it does not know the kind.
  return /^Job type '.*' execution not yet implemented$/.test(reply.result ?? '')
    ? { state: 'FAILED', error: `This server cannot run the kind "${json.kind}": ${reply.result ?? ''}.` }
    : reply;
}
