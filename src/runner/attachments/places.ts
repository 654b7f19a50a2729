import { join } from 'node:path';
import * as v from 'valibot';
import { readStored, writePrivately } from '../../common/files';
import { KeptOutputs } from '../data/kept-outputs';
import { Place, PlaceEvent } from '../data/place';
import { PlaceList } from '../data/place-list';
import type { Attachment } from './attachment';

const FILE = 'places.json';

const Stored = v.object({ version: v.literal(1), places: v.array(Place) });

const facts = { hasInputs: v.optional(v.boolean()), hasOutputs: v.optional(v.boolean()) };

const event = v.object({ type: v.literal('places'), places: v.array(PlaceEvent) });

/** The files and tables that a run read and wrote. What it wrote is kept, to be compared with the next run's. */
export const places = {
  facts,
  event,
  content: v.array(Place),
  open(run) {
    const list = new PlaceList(Date.now());
    return {
      receive({ places: found }) {
        for (const place of found) list.add(place);
        return undefined;
      },
      finish() {
        const found = list.places();
        if (found.length === 0) return;
        if (list.isCut) run.notice('The run used too many files and tables to list them all.');
        const all = new KeptOutputs(run.stateFolder).keep(found, run.folder, run.keepsOutputs);
        writePrivately(join(run.folder, FILE), JSON.stringify({ version: 1, places: all }));
        run.update({
          hasInputs: all.some(({ isOutput }) => !isOutput) || undefined,
          hasOutputs: all.some(({ isOutput }) => isOutput) || undefined,
        });
      },
    };
  },
  read: (folder) => readStored(join(folder, FILE), Stored)?.places,
} satisfies Attachment<typeof facts, v.InferOutput<typeof event>, Place[]>;
