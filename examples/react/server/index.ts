import { createServer, type Server } from 'node:http';
import { createRemoteJWKSet, jwtVerify } from 'jose';

/** 公司自己的服务器：凭中转服务签发的 ID 令牌确认来者是谁。 */
export function createCompanyServer(brokerUrl: string, issuer: string, clientId: string): Server {
  const keys = createRemoteJWKSet(new URL(`${brokerUrl}/.well-known/jwks.json`));
  return createServer(({ headers }, response) => {
    const token = headers.authorization?.replace('Bearer ', '') ?? '';
    response.setHeader('content-type', 'text/plain; charset=utf-8');
    response.setHeader('access-control-allow-origin', '*');
    jwtVerify<{ name: string }>(token, keys, {
      issuer,
      audience: clientId,
      algorithms: ['ES256'],
      // 任何钉钉账号都能登录，只有本组织的成员才有 userid。识别用户请用它，姓名可以随意改。
      // 第三方应用会被多个组织安装，还要核对 corpId。
      requiredClaims: ['userid'],
    }).then(
      ({ payload }) => response.end(`服务器已确认：${payload.name}`),
      () => response.writeHead(401).end('ID 令牌无效'),
    );
  });
}
