import * as v from 'valibot';
import type { Attachment } from './attachment';
import { checkpoints } from './checkpoints';
import { coverage } from './coverage';
import { datasets } from './datasets';
import { places } from './places';
import { profile } from './profile';
import { tables } from './tables';
import { tests } from './tests';

const TABLE = {
  checkpoints,
  coverage,
  datasets,
  places,
  profile,
  tables,
  tests,
};

type Table = typeof TABLE;
export type AttachmentName = keyof Table;
type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

/** The same table, for code that treats all attachments alike. */
export const ATTACHMENTS: Record<AttachmentName, Attachment<v.ObjectEntries, unknown, unknown>> = TABLE;

export const ATTACHMENT_NAMES = Object.keys(TABLE) as AttachmentName[];

/** The fields that attachments add to a run's record. */
export const ATTACHMENT_FACTS = Object.assign(
  {},
  ...Object.values(TABLE).map(({ facts }) => facts),
) as Intersection<Table[AttachmentName]['facts']>;
export type AttachmentFacts = v.InferOutput<v.ObjectSchema<typeof ATTACHMENT_FACTS, undefined>>;

/** The schemas of the JVM's events that feed attachments. */
export const ATTACHMENT_EVENTS = Object.values(TABLE).flatMap((attachment) =>
  'event' in attachment ? [attachment.event] : [],
);
export type AttachmentEvent = v.InferOutput<(typeof ATTACHMENT_EVENTS)[number]>;

export type ContentOf<Name extends AttachmentName> = Table[Name] extends {
  content: v.GenericSchema<unknown, infer Content>;
}
  ? Content
  : never;

/** The name of the attachment that an event feeds, if it feeds one. */
export function attachmentFor({ type }: { type: string }): AttachmentName | undefined {
  return ATTACHMENT_NAMES.find((name) => {
    const attachment = TABLE[name];
    return 'event' in attachment && attachment.event.entries.type.literal === type;
  });
}

export function isAttachmentEvent(event: { type: string }): event is AttachmentEvent {
  return attachmentFor(event) !== undefined;
}

/** Checks content against its attachment's schema. */
export function parseContent<Name extends AttachmentName>(
  name: Name,
  content: unknown,
): ContentOf<Name> | undefined {
  const schema = ATTACHMENTS[name].content;
  return schema && content !== undefined ? (v.parse(schema, content) as ContentOf<Name>) : undefined;
}
