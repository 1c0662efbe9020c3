import { describeProblem } from 'dingtalk-signin/problems';
import { DingTalkQrCode, useDingTalkSignIn } from 'dingtalk-signin/react';
import type { ReactNode } from 'react';
import { Home } from './Home';

export function SignIn(): ReactNode {
  const { isLoading, account, problem, signIn, signOut } = useDingTalkSignIn();
  if (isLoading) return null;
  return account ? (
    <>
      <Home account={account} />
      <button onClick={signOut}>退出登录</button>
    </>
  ) : (
    <>
      <DingTalkQrCode />
      <button onClick={() => void signIn()}>使用钉钉登录</button>
      {problem && <p role="alert">{describeProblem(problem, 'zh-CN')}</p>}
    </>
  );
}
