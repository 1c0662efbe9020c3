import { use, useEffect, useState, useTransition, type ReactNode } from 'react';
import type { Account } from '../../core/accounts/account.ts';
import type { ProblemCode } from '../../core/problems/problem.ts';
import { bridge, LanguageContext, useMessages } from '../context.ts';
import { ProblemAlert } from './ProblemAlert.tsx';

const MINUTE = 60_000;
const AGE_UNITS = [
  ['day', 24 * 60 * MINUTE],
  ['hour', 60 * MINUTE],
  ['minute', MINUTE],
] as const;

const OFFLINE: readonly ProblemCode[] = ['offline', 'dns', 'unreachable', 'timeout'];
const FIXED_BY_SIGNING_IN: readonly ProblemCode[] = [
  'access-denied',
  'access-token-rejected',
  'missing-permission',
  'organisation-needed',
  'unknown',
];

/** Says why an account is not up to date, and offers what may help. */
export function AccountHealth({ account }: { readonly account: Account }): ReactNode {
  const messages = useMessages();
  const [isRetrying, startRetry] = useTransition();
  const { id, status, problem, profileUpdatedAt } = account;
  const signIn = (): void => void bridge.send('signIn', 'window');

  if (status === 'needs-sign-in') {
    return (
      <>
        <ProblemAlert problem={problem ?? { code: 'sign-in-expired' }} />
        <button className="primary" onClick={signIn}>
          {messages.signIn.window}
        </button>
      </>
    );
  }
  if (!problem) return null;

  const isOffline = OFFLINE.includes(problem.code) && !problem.viaBroker;
  return (
    <>
      {!(isOffline && profileUpdatedAt) && <ProblemAlert problem={problem} />}
      {profileUpdatedAt !== undefined && (
        <p role="status" className="notice">
          {isOffline && <strong>{messages.profile.offline} </strong>}
          <SavedAge savedAt={profileUpdatedAt} />
        </p>
      )}
      <div className="row">
        <button
          aria-busy={isRetrying}
          onClick={() => startRetry(() => bridge.send('refreshProfile', id))}
        >
          {messages.profile.tryAgain}
        </button>
        {FIXED_BY_SIGNING_IN.includes(problem.code) && (
          <button onClick={signIn}>{messages.signIn.window}</button>
        )}
      </div>
    </>
  );
}

function SavedAge({ savedAt }: { readonly savedAt: number }): ReactNode {
  const { profile } = useMessages();
  const format = new Intl.RelativeTimeFormat(use(LanguageContext));
  const [now, setNow] = useState(() => Date.now());
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), MINUTE);
    return () => clearInterval(timer);
  }, []);

  const age = now - savedAt;
  const unit = AGE_UNITS.find(([, length]) => age >= length);
  return profile.savedAge(
    unit ? format.format(-Math.floor(age / unit[1]), unit[0]) : profile.justNow,
  );
}
