import { isHangUp, isPersonalPermission, type ProblemMessages } from './language.ts';

const CONSOLE = '请在钉钉开发者后台';
const BROWSER = '也可以尝试通过你自己的浏览器登录。';
const REPORT = '如果反复出现，请反馈给应用开发者。';

export const problems: ProblemMessages = {
  offline: () => ['没有网络连接。', 'you', '请检查 Wi-Fi 或网线。'],
  dns: ({ host }) => [
    `找不到地址 ${host}。`,
    'you',
    '请确认已联网。如果其他网站正常，请 IT 人员检查该地址的 DNS 解析。',
  ],
  proxy: ({ host }) => [
    `代理未放行到 ${host} 的连接。`,
    'it',
    '请检查系统的代理设置，并在代理上放行该地址。',
  ],
  'proxy-password-needed': ({ host }) => [
    `代理 ${host} 需要用户名和密码。`,
    'you',
    '请重试并输入。如果没有账号，请联系 IT 人员。',
  ],
  'password-needed': ({ host }) => [
    `${host} 需要用户名和密码，或公司的单点登录。`,
    'you',
    `请重试并输入。${BROWSER}`,
  ],
  'client-certificate-needed': ({ host }) => [
    `${host} 需要你的个人证书（客户端证书），但没有收到可接受的证书。`,
    'it',
    '请在本机安装该用户的证书或插入 USB Key，然后重试并选择该证书。',
  ],
  'secure-connection': ({ host }) => [
    `无法与 ${host} 建立安全连接。`,
    'it',
    '请确认它以 TLS 1.2 或更高版本提供 https，且网络中没有设备代替它应答。',
  ],
  certificate: ({ host }) => [
    `${host} 的证书不受信任。`,
    'it',
    '请检查本机日期。如果网络会检查 HTTPS 流量，请把它的根证书加入系统证书库。',
  ],
  timeout: ({ host }) => [`${host} 响应超时。`, 'you', '请检查网络后重试。'],
  unreachable: ({ host, remoteCode }) => [
    `无法连接到 ${host}。`,
    'you',
    '请检查网络后重试。如果一直失败，请 IT 人员确认防火墙是否拦截了该地址。' +
      (isHangUp(remoteCode) ? '服务器要求个人证书（客户端证书）时，也可能出现此错误。' : ''),
  ],
  'unexpected-reply': ({ host }) => [
    `${host} 返回了网页或其他意外内容。`,
    'you',
    '如果当前 Wi-Fi 需要认证，请先在浏览器中完成认证；如果在公司网络中，请 IT 人员放行该地址；否则请等待五分钟，钉钉可能因请求过多暂时封禁了当前网络。',
  ],
  'reply-too-large': ({ host }) => [
    `${host} 的响应过大，已被拒绝。`,
    'it',
    '请确认没有代理替换钉钉的响应。',
  ],

  'wrong-credentials': () => [
    '钉钉不接受当前的 Client ID 和 Client Secret。',
    'administrator',
    `${CONSOLE}的“凭证与基础信息”中重新复制这两项。`,
  ],
  'code-rejected': () => ['授权码已过期或已被使用。', 'you', '请重新登录。'],
  'sign-in-expired': () => ['钉钉已结束此次登录。', 'you', '请重新登录以继续使用该账号。'],
  'malformed-request': () => [
    '钉钉收到的请求不完整。',
    'it',
    '请确认没有代理去掉发往钉钉的请求正文或请求头。',
  ],
  'access-token-rejected': () => ['访问凭证刷新后仍被钉钉拒绝。', 'you', '请重新登录。'],
  'app-token-rejected': () => [
    '钉钉拒绝了应用自身的访问凭证。',
    'administrator',
    '请确认应用仍处于启用状态，且设置中的接口地址与通讯录接口地址相互匹配。',
  ],
  'missing-permission': ({ permissions = [], hadAccess }) => [
    (permissions.length > 0
      ? `应用缺少权限：${permissions.join('、')}。`
      : '应用缺少调用该接口的权限。') +
      (hadAccess ? '也可能是你的授权已被撤销，重新登录即可。' : ''),
    'administrator',
    `${CONSOLE}的“权限管理”中开通并发布新版本。` +
      (permissions.some(isPersonalPermission)
        ? '如果已开通，请把权限点加入本应用设置的授权范围（scope）。之后用户需重新登录。'
        : ''),
  ],
  'access-denied': () => [
    '钉钉拒绝了访问，你对本应用的授权可能已被撤销。',
    'you',
    '请重新登录，并在钉钉页面上同意授权。',
  ],
  'ip-not-allowed': ({ ipAddress, viaBroker }) => [
    `钉钉拒绝了${viaBroker ? '中转服务' : '本机'}的请求：其出口 IP${ipAddress ? `（${ipAddress}）` : ' '}不在应用的 IP 白名单中。`,
    'administrator',
    `${CONSOLE}的“安全设置”中把该地址加入“服务器出口 IP”。` +
      (viaBroker ? '' : '使用中转服务后，需要密钥的调用都会来自同一个地址。'),
  ],
  'rate-limited': () => [
    '应用已达到钉钉的调用频率上限，被暂时限制。',
    'you',
    '请一分钟后重试。如果经常出现，请告知应用管理员。',
  ],
  'quota-exhausted': () => [
    '该组织本月的钉钉接口调用额度已用完（所有企业内部应用共用）。',
    'administrator',
    `${CONSOLE}查看是哪个应用在消耗额度，然后增购额度或等到下个月。`,
  ],
  'app-disabled': () => [
    '该组织已停用本应用。',
    'administrator',
    '请在钉钉管理后台（oa.dingtalk.com）重新启用。',
  ],
  'app-not-installed': () => [
    '该组织尚未开通本应用。',
    'administrator',
    '请该组织的管理员在 oa.dingtalk.com 授权开通。企业内部应用只能用于其所属组织，请核对 corpId。',
  ],
  'unknown-department': () => [
    '该部门不在组织的通讯录中。',
    'administrator',
    '请在钉钉管理后台的“通讯录”中核对。',
  ],
  'flood-ban': ({ viaBroker }) => [
    `请求过多，钉钉暂时封禁了${viaBroker ? '中转服务' : '当前网络'}。`,
    'you',
    '请五分钟后重试。',
  ],
  'server-fault': () => [
    '钉钉服务出现故障。',
    'dingtalk',
    '请稍后重试。如果持续出现，请把请求 ID 提供给钉钉技术支持。',
  ],
  'not-a-member': () => [
    '你不在该组织的通讯录中，可能已离职，或账号已被停用。',
    'administrator',
    '可在钉钉管理后台的“通讯录”中添加成员。',
  ],
  'outside-contact-scope': () => [
    '你或你的部门不在应用可读取的通讯录范围内。',
    'administrator',
    `${CONSOLE}先检查版本的“应用可见范围”，再检查“权限管理”中的通讯录权限范围。第三方企业应用由该组织的管理员在 oa.dingtalk.com 设置。`,
  ],
  'organisation-needed': () => [
    '第三方企业应用需要知道你所属的组织，但这次登录没有提供。',
    'administrator',
    '请在本应用的设置中把授权范围改为“openid corpid”，或更新应用，然后重新登录。',
  ],
  unknown: () => [
    '钉钉返回了本应用不认识的错误。',
    'administrator',
    '请在钉钉文档中查询该错误码，或把请求 ID 提供给钉钉技术支持。',
  ],

  'app-not-found': () => [
    '钉钉提示应用不存在（900103）。',
    'administrator',
    `${CONSOLE}核对 Client ID，并确认已在“安全设置”中登记重定向 URL、已发布版本。`,
  ],
  'redirect-not-registered': () => [
    '重定向 URL 与钉钉登记的不一致。',
    'administrator',
    `${CONSOLE}的“安全设置”中原样添加本应用设置里的 URL，并发布新版本。如果仍然不行，请在“分享设置 › 接入登录”中也添加一次。`,
  ],
  declined: () => ['授权被拒绝。', 'you', '如需登录，请重试并在钉钉页面上同意授权。'],
  'state-mismatch': () => [
    '收到的结果不属于本次登录（state 不匹配），已忽略。',
    'you',
    '请重新开始登录。',
  ],
  'bad-callback': () => ['钉钉返回的结果中没有可用的授权码。', 'you', `请重试。${REPORT}`],
  'wrong-organisation': () => [
    '此次登录属于其他组织，未予保留。',
    'you',
    '请重试，并选择本应用指定的组织。',
  ],
  cancelled: () => ['登录已取消。', 'you', '可随时重新开始。'],
  'sign-in-timeout': () => [
    '登录未在限定时间内完成。',
    'you',
    '请重试。如果钉钉页面显示了错误，请转告应用管理员。',
  ],
  'qr-failed': () => [
    '扫码登录未成功。',
    'you',
    '请重新获取二维码，扫码并在手机上确认。如果仍然失败，请改用钉钉登录窗口。',
  ],
  'page-slow': ({ host }) => [
    `${host} 的登录页一直没有加载完。`,
    'it',
    `请确认网络放行了该页面及其脚本所在的域名（如 g.alicdn.com）。${BROWSER}`,
  ],
  'qr-refused': () => [
    '钉钉拒绝了扫码登录，其提示中提到了 org_type。该参数只允许管理员登录，所以除非设置了 orgType，本应用不会传入。',
    'you',
    '请改用钉钉登录窗口。',
  ],
  'blank-page': ({ host }) => [
    `${host} 的登录页是空白的。`,
    'it',
    `请确认该服务器正常，且网络放行了页面及其脚本。${BROWSER}`,
  ],
  'page-stuck': () => ['登录页没有响应。', 'you', `请重试。${BROWSER}`],
  'app-link-blocked': ({ remoteCode }) => [
    `登录页试图打开其他应用（${remoteCode}），已被拦截。`,
    'you',
    `请在该页面上选择其他方式。${BROWSER}`,
  ],
  'feature-blocked': ({ remoteCode }) => [
    `登录页请求了此处不允许的功能（${remoteCode}）。`,
    'you',
    `请在该页面上选择其他方式。${BROWSER}`,
  ],
  'port-busy': ({ host }) => [
    `${host} 的端口已被占用或保留，浏览器无法返回登录结果。`,
    'you',
    '请关闭占用该端口的程序，或改用其他登录方式（无需端口）。',
  ],
  'browser-failed': () => [
    '无法打开浏览器。',
    'you',
    '请在系统设置中选择默认浏览器，或改用其他登录方式。',
  ],

  'broker-mismatch': () => [
    '中转服务不服务于本应用，或无法理解该请求。',
    'administrator',
    '请检查中转服务地址，并确认它与本应用使用同一个 Client ID。',
  ],
  'broker-disagrees': ({ remoteCode }) => [
    `中转服务与本应用的设置不一致：${remoteCode}。`,
    'administrator',
    '请把两边设为相同的值。corpId 只需在中转服务上设置。',
  ],
  'no-id-token': () => [
    '该账号没有 ID 令牌。',
    'administrator',
    '请通过带 --signing-key 和 --issuer 参数运行的中转服务登录。',
  ],
  'broker-busy': () => [
    '登录服务繁忙。',
    'you',
    '请稍候。如果经常出现，请联系 IT 人员检查中转服务的 --rate-limit 和 --dingtalk-rate。',
  ],
  'broker-unavailable': ({ host }) => [
    `${host} 上的中转服务没有应答。`,
    'it',
    '请确认中转服务正在运行，且中转服务地址指向它。',
  ],

  'update-damaged': ({ host }) => [
    '已拒绝更新：下载到的文件与发布的不一致。',
    'it',
    `请把该版本的文件重新复制到 ${host}，并确认代理没有改动它们。`,
  ],
  'update-untrusted': () => [
    '已拒绝更新：无法确认它来自本应用的发布者。',
    'it',
    '请用同一发布者的身份为当前版本和新版本签名，或手动安装新版本。',
  ],
  'update-insecure': ({ host }) => [
    '已拒绝更新：它要通过未加密的 http 下载。',
    'it',
    `请让 ${host} 的所有文件和跳转都使用 https。`,
  ],
  'update-drops-settings': ({ detail }) => [
    '已拒绝更新：新版本缺少贵组织写入本应用的设置。',
    'it',
    `请在打包新版本时带上这些设置，或改用策略下发：${detail}。`,
  ],
  'update-failed': ({ host }) => [
    '应用未能自动更新，仍可照常使用。',
    'it',
    `请确认 ${host} 上有该版本的全部文件，且当前用户有权替换本应用。`,
  ],

  'invalid-settings': () => ['设置无法使用。', 'administrator', '请更正列出的设置。'],
  'invalid-argument': () => ['参数无效。', 'developer', '请修正调用。'],
  'redeem-failed': () => [
    '应用的服务器未能完成登录。',
    'administrator',
    '请重试。如果一直失败，请把详细信息发给应用管理员。',
  ],
  'unknown-account': () => ['该账号未登录。', 'developer', '请使用当前账号列表中的 id。'],
  closed: () => ['客户端已关闭。', 'developer', '请重新创建。'],
  internal: () => ['应用内部出错。', 'you', `请重试。${REPORT}`],
};

export const fixOnBroker = '问题出在中转服务上，请检查该服务器的网络和 DINGTALK_* 设置。';
