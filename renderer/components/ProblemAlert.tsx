import { use, type ReactNode } from 'react';
import { describeIssue, describeProblem, explain } from '../../core/problems/describe.ts';
import type { Problem } from '../../core/problems/problem.ts';
import { bridge, LanguageContext, useMessages } from '../context.ts';
import { CopyButton } from './CopyButton.tsx';
import { Facts, type Fact } from './Facts.tsx';

export function ProblemAlert({ problem }: { readonly problem: Problem }): ReactNode {
  const language = use(LanguageContext);
  const { alert } = useMessages();
  const [what, who, how] = explain(problem, language);
  const facts = (['code', 'remoteCode', 'detail', 'requestId', 'status', 'host'] as const)
    .map((name): Fact => [alert[name], problem[name]])
    .filter(([, value]) => value);
  const report = [describeProblem(problem, language), ...facts.map((fact) => fact.join(': '))];

  return (
    <div role="alert" className="notice danger">
      <strong>{what}</strong>
      <p>
        {alert.fixer[who]} {how}
      </p>
      {problem.issues && (
        <ul>
          {problem.issues.map((issue, index) => (
            <li key={index}>{describeIssue(issue, language)}</li>
          ))}
        </ul>
      )}
      {/* For these, DingTalk's own words are the only explanation that there is. */}
      <details open={problem.code === 'unknown' || problem.code === 'qr-failed'}>
        <summary>{alert.details}</summary>
        <Facts facts={facts} />
        <CopyButton copy={() => bridge.send('copyText', report.join('\n'))} />
      </details>
    </div>
  );
}
