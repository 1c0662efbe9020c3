// With no argument, an upstream that grants tokens at no cost. With its URL, a bare relay to it.
import { Agent, createServer, request as forward } from 'node:http';

const [upstream] = process.argv.slice(2);
const agent = new Agent({ keepAlive: true });
const grant = JSON.stringify({ accessToken: 'access', refreshToken: 'refresh', expireIn: 7200 });

const server = createServer((request, response) => {
  if (!upstream) {
    response.setHeader('content-type', 'application/json');
    request.resume().on('end', () => response.end(grant));
    return;
  }
  const options = { method: request.method, headers: request.headers, agent };
  request.pipe(
    forward(upstream + request.url, options, (reply) => {
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    }),
  );
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
