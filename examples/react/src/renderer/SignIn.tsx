import { describeProblem } from 'dingtalk-signin/problems';
import { DingTalkQrCode, useDingTalkSignIn } from 'dingtalk-signin/react';
import type { ReactNode } from 'react';
import { Home } from './Home.tsx';

export function SignIn(): ReactNode {
  const { isLoading, accounts, progress, problem, signIn, cancel, signOut } = useDingTalkSignIn();
  const account = accounts.find(({ status }) => status === 'signed-in');
  const shown = problem ?? accounts[0]?.problem;
  if (isLoading) return null;
  return (
    <>
      {shown && <p role="alert">{describeProblem(shown, 'zh-CN')}</p>}
      {account && <Home account={account} />}
      {account && <button onClick={() => signOut(account.id)}>退出登录</button>}
      {!account && !progress && <button onClick={signIn}>使用钉钉登录</button>}
      {!account && !progress && <button onClick={() => signIn('qr')}>扫码登录</button>}
      {progress?.kind === 'waiting' && progress.method === 'qr' && <DingTalkQrCode />}
      {progress && <button onClick={cancel}>取消</button>}
    </>
  );
}
