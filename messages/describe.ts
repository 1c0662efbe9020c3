import type { Problem } from '../main/dingtalk/problem.ts';
import type { SettingIssue } from '../main/settings/keys.ts';
import type { Messages } from './en.ts';
import type { Explanation } from './explanation.ts';

/** Faults in the settings or the network of whichever machine made the call. */
const LOCAL_TO_CALLER =
  /^(offline|dns|proxy|certificate|client-certificate-needed|secure-connection|timeout|unreachable|wrong-credentials)$/;

export function explain(problem: Problem, messages: Messages): Explanation {
  const explanation = messages.problems[problem.code](problem);
  const isBrokersFault = problem.viaBroker && LOCAL_TO_CALLER.test(problem.code);
  return isBrokersFault ? [explanation[0], 'it', messages.alert.fixOnBroker] : explanation;
}

export function describeIssue(issue: SettingIssue, messages: Messages): string {
  const text = messages.issues[issue.reason](issue);
  return [issue.location, issue.key, text].filter(Boolean).join(': ');
}

/** A problem as plain text, for an error's message or a terminal. */
export function describeProblem(problem: Problem, messages: Messages): string {
  const [what, , how] = explain(problem, messages);
  const { issues = [], remoteCode, detail, requestId } = problem;
  const facts = [remoteCode, detail, requestId].filter(Boolean).join('; ');
  const summary = facts ? `${what} ${how} (${facts})` : `${what} ${how}`;
  return [summary, ...issues.map((issue) => `  ${describeIssue(issue, messages)}`)].join('\n');
}
