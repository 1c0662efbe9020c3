import { createServer, type Server } from 'node:http';
import { createRemoteJWKSet, jwtVerify } from 'jose';

/** 公司自己的服务器：凭中转服务签发的 ID 令牌确认来者是谁。 */
export function createCompanyServer(brokerUrl: string, issuer: string, clientId: string): Server {
  const keys = createRemoteJWKSet(new URL(`${brokerUrl}/.well-known/jwks.json`));
  return createServer(({ headers }, response) => {
    const token = headers.authorization?.replace('Bearer ', '') ?? '';
    response.setHeader('content-type', 'text/plain; charset=utf-8');
    jwtVerify<{ name: string }>(token, keys, {
      issuer,
      audience: clientId,
      algorithms: ['ES256'],
    }).then(
      ({ payload }) => response.end(`服务器已确认：${payload.name}`),
      () => response.writeHead(401).end('ID 令牌无效'),
    );
  });
}
