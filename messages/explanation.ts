import type { Problem, ProblemCode } from '../main/dingtalk/problem.ts';
import type { IssueReason, SettingIssue } from '../main/settings/keys.ts';

export type Fixer = 'you' | 'administrator' | 'it' | 'dingtalk' | 'developer';

/** What happened, who can fix it, and how and where. */
export type Explanation = readonly [what: string, who: Fixer, how: string];

export type ProblemMessages = Readonly<Record<ProblemCode, (problem: Problem) => Explanation>>;

/** Each follows the name of the setting or the file that it is about. */
export type IssueMessages = Readonly<Record<IssueReason, (issue: SettingIssue) => string>>;
