import * as en from './en.ts';
import { issues as issuesEn } from './issues-en.ts';
import { issues as issuesZhCN } from './issues-zh-CN.ts';
import {
  joinSentences,
  matchLanguage,
  PUNCTUATION,
  type Explanation,
  type Language,
} from './language.ts';
import { printable, type Problem, type SettingIssue } from './problem.ts';
import * as zhCN from './zh-CN.ts';

const TEXTS = { 'zh-CN': zhCN, en };
const ISSUE_TEXTS = { 'zh-CN': issuesZhCN, en: issuesEn };

/** These errors are in the settings or the network of the machine that made the call. */
const LOCAL_TO_CALLER =
  /^(offline|dns|proxy|certificate|client-certificate-needed|secure-connection|timeout|unreachable|unexpected-reply|reply-too-large|wrong-credentials)$/;

export function explain(problem: Problem, language: Language): Explanation {
  const { problems, fixOnBroker } = TEXTS[matchLanguage(language)];
  const explanation = (problems[problem.code] ?? problems.unknown)(problem);
  const isOnBroker = problem.viaBroker && LOCAL_TO_CALLER.test(problem.code);
  return isOnBroker ? [explanation[0], 'it', fixOnBroker] : explanation;
}

export function describeIssue(issue: SettingIssue, language: Language): string {
  const text = ISSUE_TEXTS[matchLanguage(language)][issue.reason](issue);
  const { colon } = PUNCTUATION[matchLanguage(language)];
  return printable([issue.location, issue.key, text].filter(Boolean).join(colon));
}

/**
 * A problem as plain text, for a person to read: what happened, and what to do.
 *
 * @example
 * alert.textContent = problem ? describeProblem(problem, 'zh-CN') : '';
 */
export function describeProblem(problem: Problem, language: Language): string {
  const [what, , how] = explain(problem, language);
  const { issues = [], remoteCode, detail, requestId } = problem;
  const { semicolon, open, close } = PUNCTUATION[matchLanguage(language)];
  const facts = [remoteCode, detail, requestId]
    .filter((fact) => fact && fact !== what)
    .join(semicolon);
  const summary = joinSentences([what, how, facts && open + facts + close]);
  return [summary, ...issues.map((issue) => `  ${describeIssue(issue, language)}`)].join('\n');
}
