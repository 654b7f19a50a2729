import { BaseSequencer } from 'vitest/node';

/** These files are short but take minutes. Vitest would start them last, and one core would then stand idle. */
const SLOW =
  /\/(?:build-gradle|build-sbt|windows|differential|in-host|standalone|yarn|libra|data)\.test\.ts$/;

/** Starts the slow files first, and the unit tests last, where they fill the time of the last long file. */
export class SlowestFirst extends BaseSequencer {
  override async sort(files) {
    const rankOf = ({ moduleId, project }) => (project.name === 'unit' ? 2 : SLOW.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}
