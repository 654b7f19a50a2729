import type { Environment } from '../../common/environment';
import type { Location } from '../../common/errors';
import type { TargetConfig } from '../../project/config/targets';
import type { Job, Mode } from '../../project/job';
import type { Build, Module } from '../../project/project';
import type { Settings } from '../../project/submit-flags';
import type { Result } from './report';

/** What is known before a build. */
export interface Plan {
  job: Job;
  mode: Mode;
  conf: Settings;
  env: Environment;
  /** The local target has none. */
  target: TargetConfig | undefined;
}

export interface Product extends Plan {
  build: Build;
  module: Module | undefined;
  java: number | undefined;
}

export type Finding = Omit<Result, 'key'>;

/** By key. Only what will certainly go wrong may fail. */
export type Rules<Subject> = Record<string, (subject: Subject) => Finding | Promise<Finding>>;

export const passed = (reason: string): Finding => ({ verdict: 'passed', reason });
export const warning = (reason: string, location?: Location): Finding => ({
  verdict: 'warning',
  reason,
  location,
});
export const failed = (reason: string, location?: Location): Finding => ({
  verdict: 'failed',
  reason,
  location,
});
