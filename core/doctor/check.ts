import type { Problem } from '../problems/problem.ts';

export type CheckName =
  | 'settings'
  | 'host'
  | 'certificate'
  | 'clock'
  | 'broker'
  | 'client-id'
  | 'secret'
  | 'permission'
  | 'redirect-url'
  | 'sign-in';

/** Why something was not checked, or is not as it should be though no call failed. */
export type Note =
  | 'blocked'
  | 'needs-sign-in'
  | 'no-https'
  | 'no-broker'
  | 'on-broker'
  | 'no-date'
  | 'no-organisation'
  | 'no-loopback'
  | 'inconclusive'
  | 'clock-wrong'
  | 'no-number';

export interface Check {
  readonly name: CheckName;
  /** The host or the permission. */
  readonly subject?: string;
  /** Only `failed` stops a sign-in. What cannot be known is `not-checked`, never `passed`. */
  readonly result: 'passed' | 'failed' | 'warning' | 'not-checked';
  readonly problem?: Problem;
  readonly note?: Note;
}

export type Verdict = Omit<Check, 'name' | 'subject'>;

export const PASSED: Verdict = { result: 'passed' };

export function notChecked(note: Note): Verdict {
  return { result: 'not-checked', note };
}

export function failed(problem: Problem): Verdict {
  return { result: 'failed', problem };
}
