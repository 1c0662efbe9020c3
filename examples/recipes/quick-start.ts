import axios from 'axios';
import { serveDingTalkAuthCode } from 'dingtalk-signin';
import { pageUrl, serverUrl, settings } from './config';

// settings 为 { clientId, redirectUri }，不含 Client Secret。
serveDingTalkAuthCode(settings, {
  pages: [pageUrl],
  async redeem({ authCode }) {
    const reply = await axios.post<unknown>(`${serverUrl}/login`, { authCode });
    return reply.data;
  },
});
