import type { Account } from 'dingtalk-signin/react';
import { useState, type ReactNode } from 'react';

// 正式应用里写成常量即可。
const SERVER_URL = location.hash.slice(1);

export function Home({ account }: { readonly account: Account }): ReactNode {
  const { profile, work, avatarDataUrl } = account;
  const [reply, setReply] = useState('');
  // 普通的 fetch：ID 令牌由主进程加上。
  const ask = (): void =>
    void fetch(SERVER_URL, { cache: 'no-store' })
      .then((response) => response.text(), String)
      .then(setReply);
  return (
    <>
      {avatarDataUrl && <img src={avatarDataUrl} alt="头像" width={64} height={64} />}
      <h1>{profile?.nick}</h1>
      <p>{work?.orgName}</p>
      <p>{work?.title}</p>
      <button onClick={ask}>问候服务器</button>
      <p role="status">{reply}</p>
    </>
  );
}
