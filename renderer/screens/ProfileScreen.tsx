import { use, type ReactNode } from 'react';
import type { Account } from '../../core/accounts/account.ts';
import type { Profile } from '../../core/dingtalk/types.ts';
import { explain } from '../../core/problems/describe.ts';
import { isTransient } from '../../core/problems/problem.ts';
import type { AccountSummary } from '../../preload/contract.ts';
import { AccountHealth } from '../components/AccountHealth.tsx';
import { AccountList } from '../components/AccountList.tsx';
import { Avatar, AvatarImage } from '../components/Avatar.tsx';
import { Heading } from '../components/Basics.tsx';
import { Facts } from '../components/Facts.tsx';
import { bridge, LanguageContext, useMessages } from '../context.ts';

interface Props {
  readonly account: Account;
  readonly others: readonly AccountSummary[];
}

export function ProfileScreen({ account, others }: Props): ReactNode {
  const labels = useMessages().profile;
  const { id, profile, work, corpId } = account;
  return (
    <div className="screen">
      <div className="identity">
        <Avatar name={profile?.nick}>
          {profile?.avatarUrl && <AvatarImage key={profile.avatarUrl} account={account} />}
        </Avatar>
        <div>
          <Heading>{profile ? (profile.nick ?? labels.unnamed) : labels.notLoaded}</Heading>
          {work?.orgName && <p className="muted">{work.orgName}</p>}
        </div>
      </div>
      <AccountHealth account={account} />
      {(profile?.mobile ?? profile?.email) && (
        <div className="card">
          <Facts
            facts={[
              [labels.phone, phoneNumber(profile)],
              [labels.email, profile.email],
            ]}
          />
        </div>
      )}
      <WorkCard account={account} />
      <div className="row">
        <button onClick={() => void bridge.send('addAccount')}>{labels.addAccount}</button>
        <button onClick={() => void bridge.send('signOut', id)}>{labels.signOut}</button>
      </div>
      {profile && (
        <section className="card identifiers">
          <h2>{labels.identifiers}</h2>
          <Facts
            canCopy
            facts={[
              ['corpId', corpId],
              ['userid', work?.userId],
              ['unionId', profile.unionId],
              ['openId', profile.openId],
            ]}
          />
        </section>
      )}
      {others.length > 0 && <AccountList accounts={others} />}
    </div>
  );
}

function phoneNumber({ mobile, stateCode }: Profile): string | undefined {
  const needsPrefix = mobile && stateCode && !mobile.startsWith('+');
  return needsPrefix ? `+${stateCode.replace(/^\+/, '')} ${mobile}` : mobile;
}

function WorkCard({ account: { work, workProblem } }: { readonly account: Account }): ReactNode {
  const messages = useMessages();
  const language = use(LanguageContext);
  const labels = messages.profile;
  if (!work && !workProblem) return null;

  // This is only a note, because the sign-in works without the work profile.
  const note = workProblem && !(work && isTransient(workProblem)) && explain(workProblem, language);
  return (
    <section className="card">
      <h2>{labels.work}</h2>
      {work && (
        <Facts
          facts={[
            [labels.staffName, work.name],
            [labels.title, work.title],
            [labels.departments, work.departments.join(labels.listSeparator)],
            [labels.jobNumber, work.jobNumber],
            [labels.workEmail, work.email],
          ]}
        />
      )}
      {note && (
        <small role="note">
          {note[0]} {messages.alert.fixer[note[1]]} {note[2]}
          {workProblem.code === 'unknown' &&
            ` (${[workProblem.remoteCode, workProblem.detail, workProblem.requestId].join(' ')})`}
        </small>
      )}
    </section>
  );
}
