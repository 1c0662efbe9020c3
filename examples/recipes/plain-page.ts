import { defineDingTalkQrCode, signInStore } from 'dingtalk-signin/renderer';

defineDingTalkQrCode();
const code = document.createElement('dingtalk-qr-code');
const greeting = document.body.appendChild(document.createElement('h2'));

signInStore.subscribe(({ isLoading, account }) => {
  greeting.textContent = account?.profile?.nick ?? '';
  if (isLoading || account) code.remove();
  else if (!code.isConnected) document.body.prepend(code);
});
