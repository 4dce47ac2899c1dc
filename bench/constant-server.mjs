// The ceiling for any Node server: a fixed reply, with no routing, token or database.

import { createServer } from 'node:http';

const body = JSON.stringify({ uuid: '00000000-0000-4000-8000-000000000000', login: 'constant' });
const headers = { 'content-type': 'application/json', 'content-length': body.length };

const server = createServer((_request, response) => response.writeHead(200, headers).end(body));
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
