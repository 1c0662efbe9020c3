import * as en from './en.ts';
import type { Explanation } from './explanation.ts';
import type { Language } from './language.ts';
import type { Problem } from './problem.ts';
import type { SettingIssue } from './setting-issue.ts';
import * as zhCN from './zh-CN.ts';

const TEXTS = { 'zh-CN': zhCN, en };

/** Faults in the settings or the network of whichever machine made the call. */
const LOCAL_TO_CALLER =
  /^(offline|dns|proxy|certificate|client-certificate-needed|secure-connection|timeout|unreachable|wrong-credentials)$/;

export function explain(problem: Problem, language: Language): Explanation {
  const explanation = TEXTS[language].problems[problem.code](problem);
  const isBrokersFault = problem.viaBroker && LOCAL_TO_CALLER.test(problem.code);
  return isBrokersFault ? [explanation[0], 'it', TEXTS[language].fixOnBroker] : explanation;
}

export function describeIssue(issue: SettingIssue, language: Language): string {
  const text = TEXTS[language].issues[issue.reason](issue);
  return [issue.location, issue.key, text].filter(Boolean).join(': ');
}

/** A problem as plain text, for an error's message or a terminal. */
export function describeProblem(problem: Problem, language: Language): string {
  const [what, , how] = explain(problem, language);
  const { issues = [], remoteCode, detail, requestId } = problem;
  const facts = [remoteCode, detail, requestId].filter(Boolean).join('; ');
  const summary = facts ? `${what} ${how} (${facts})` : `${what} ${how}`;
  return [summary, ...issues.map((issue) => `  ${describeIssue(issue, language)}`)].join('\n');
}
