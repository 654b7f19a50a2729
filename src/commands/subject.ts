import * as vscode from 'vscode';
import { OpenProject } from '../editor/workspace/open-project';
import type { JobsNode, SessionsNode } from '../tree/nodes';

/** What a command was called on: a file, a `main` in a file, a row of a view, or nothing. */
export type Subject =
  | { kind: 'file'; uri: vscode.Uri; mainClass?: string }
  | { kind: 'line'; uri: vscode.Uri; line: number }
  | JobsNode
  | SessionsNode
  | { kind: 'nothing' };

/** A CodeLens passes its class after the file. Menus pass other things there, which mean nothing to us. */
export function subjectOf(first: unknown, second: unknown): Subject {
  if (first instanceof vscode.Uri) {
    return { kind: 'file', uri: first, mainClass: typeof second === 'string' ? second : undefined };
  }
  // A link in a hover can pass only JSON.
  if (typeof first === 'string' && typeof second === 'number')
    return { kind: 'line', uri: vscode.Uri.parse(first), line: second };
  return isNode(first) ? first : { kind: 'nothing' };
}

export function orActiveFile(subject: Subject): Subject {
  const uri = vscode.window.activeTextEditor?.document.uri;
  return subject.kind === 'nothing' && uri ? { kind: 'file', uri } : subject;
}

function isNode(value: unknown): value is JobsNode | SessionsNode {
  return (
    typeof value === 'object' && value !== null && 'project' in value && value.project instanceof OpenProject
  );
}
