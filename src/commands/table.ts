import type { Editor } from '../editor/editor';
import { showActions } from './actions';
import { addTarget } from './add-target';
import { createBugReport } from './bug-report';
import { resetCheckpoint, restoreCheckpoint } from './checkpoints';
import { chooseJob } from './choose';
import { compareData, previewData } from './data';
import { debugInMode } from './debug';
import { compareWithPrevious, showReport, showRows } from './insight';
import { checkJob, copyAs, importJob, showEffectiveConfig } from './job-questions';
import { openManual } from './manual';
import { newProject } from './new-project';
import { disconnect, endRun, showOutput, stopAll } from './runs';
import { runPythonFile, runSql } from './scripts';
import { openSparkUi, restartSession, showSparkLog, startSession, stopSession } from './sessions';
import { rerun, runInMode, runJobs, runWithArguments, toggleRunOnSave } from './start';
import type { Subject } from './subject';
import { selectTarget, setCredentials } from './targets';

export type Command = (editor: Editor, subject: Subject) => Promise<void>;

/** By id, less the prefix `sparkloop.`. Titles and menus are in package.json. */
export const commands: Record<string, Command> = {
  runJarClass: (editor, subject) => runInMode(editor, subject, 'jar-class'),
  runJar: (editor, subject) => runInMode(editor, subject, 'jar'),
  debugJarClass: (editor, subject) => debugInMode(editor, subject, 'jar-class'),
  debugJar: (editor, subject) => debugInMode(editor, subject, 'jar'),
  runWithArguments,
  runJobs,
  runSql,
  runPythonFile,
  rerun,
  rerunLast: (editor) => rerun(editor, { kind: 'nothing' }),
  toggleRunOnSave,
  turnOnRunOnSave: async (editor, subject) => editor.runOnSave.turnOn(await chooseJob(editor, subject)),
  turnOffRunOnSave: async (editor, subject) => editor.runOnSave.turnOff(await chooseJob(editor, subject)),
  stop: (editor, subject) => endRun(editor, subject, 'stopRun'),
  kill: (editor, subject) => endRun(editor, subject, 'killRun'),
  disconnect,
  stopAll,
  showOutput,
  showReport,
  showRows,
  compareWithPrevious,
  previewData,
  compareData,
  startSession,
  restartSession,
  stopSession,
  openSparkUi,
  showSparkLog,
  checkJob,
  showEffectiveConfig,
  importJob,
  copyAsSparkSubmit: (editor, subject) => copyAs(editor, subject, 'spark-submit'),
  copyAsCurl: (editor, subject) => copyAs(editor, subject, 'curl'),
  resetCheckpoint,
  restoreCheckpoint,
  addTarget,
  selectTarget,
  setCredentials,
  showActions,
  refresh: ({ workspace }) => workspace.reload(),
  newProject,
  createBugReport,
  openManual,
};

/** These run nothing that the workspace supplies. */
export const allowedWithoutTrust = ['newProject'];
