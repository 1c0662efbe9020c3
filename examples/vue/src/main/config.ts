// 正式应用里写成常量即可：settings 只需要 clientId 和 redirectUri，不需要 Client Secret。
export const { settings, serverUrl } = JSON.parse(process.env.EXAMPLE_BACKEND ?? '{}') as {
  settings: { clientId: string; redirectUri: string };
  serverUrl: string;
};
