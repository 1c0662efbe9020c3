import type { Account } from 'dingtalk-signin/react';
import { useState, type ReactNode } from 'react';

declare function askServer(accountId: string): Promise<string>;

export function Home({ account: { id, profile, work } }: { readonly account: Account }): ReactNode {
  const [reply, setReply] = useState('');
  const ask = (): void => void askServer(id).catch(String).then(setReply);
  return (
    <>
      <h1>{profile?.nick}</h1>
      <p>{work?.orgName}</p>
      <p>{work?.title}</p>
      <button onClick={ask}>问候服务器</button>
      <p role="status">{reply}</p>
    </>
  );
}
