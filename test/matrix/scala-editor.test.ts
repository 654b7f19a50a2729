import { onTestFinished, test } from 'vitest';
import { editAndSave } from '../editor/support/edit-journey';
import { scratchFolder } from '../support/scratch';
import { copyExample } from '../support/spark-projects';
import { openInEditor } from './support/editor';

test('in VS Code, a Scala job is clicked, edited and saved', async () => {
  const project = copyExample('scala', scratchFolder(onTestFinished));
  // The output channel draws only the lines in sight, and these must hold a whole run.
  const { window, home } = await openInEditor(project, {}, { height: 1200 });
  const file = 'scala/com/example/WeatherReport.scala';
  await editAndSave(window, home, project, { job: 'WeatherReport', file, column: 11 });
});
