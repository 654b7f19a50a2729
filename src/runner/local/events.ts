import * as v from 'valibot';
import { ATTACHMENT_EVENTS } from '../attachments/attachments';
import { QueryAnswer } from '../data/query-answer';
import { CoveredEvent, TestEvent } from '../tests/test-events';

/** What the runner's JVM tells us, as a warm session or as the agent in a spark-submit process. */
export const RunnerEvent = v.variant('type', [
  v.object({ type: v.literal('started') }),
  v.object({
    type: v.literal('context'),
    appId: v.string(),
    master: v.string(),
    uiUrl: v.nullable(v.string()),
  }),
  v.object({ type: v.literal('notice'), text: v.string() }),
  ...ATTACHMENT_EVENTS,
  TestEvent,
  CoveredEvent,
  QueryAnswer,
  v.object({ type: v.literal('wantsInput') }),
  v.object({ type: v.literal('writing'), writing: v.boolean() }),
  v.object({ type: v.literal('memory'), used: v.number(), max: v.number() }),
  v.object({ type: v.literal('holdings'), executors: v.number(), cores: v.number() }),
  v.object({ type: v.literal('retiring'), reason: v.string() }),
  v.object({ type: v.literal('ended'), exitCode: v.number() }),
]);
export type RunnerEvent = v.InferOutput<typeof RunnerEvent>;
