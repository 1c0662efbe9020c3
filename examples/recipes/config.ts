// 正式应用里写成常量即可。这里由测试提供。
export const { settings, serverUrl, pageUrl, preload } = JSON.parse(
  process.env.EXAMPLE_BACKEND ?? '{}',
) as {
  settings: { clientId: string };
  serverUrl: string;
  pageUrl: string;
  preload: string;
};
