import { execFileSync } from 'node:child_process';

test('the console can have no page or form without a permission', () => {
  // In a process of its own, since jest cannot load Nest.
  const script = `
    import Fastify from 'fastify';
    import { OPEN_GATE, PageRouter } from './dist/ui/router.js';
    const show = () => ({ redirect: '/' });
    for (const gate of [OPEN_GATE, { ...OPEN_GATE, permission: 'users.read' }])
      for (const [method, path] of [['get', '/admin'], ['form', '/admin/users/:login/promote'], ['get', '/admin/sign-ins']]) {
        try {
          new PageRouter(Fastify(), {}, gate)[method](path, show, show, show);
          console.log('added');
        } catch (error) {
          console.log(error.message);
        }
      }`;
  const lines = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(lines.trim().split('\n')).toEqual([
    ...Array(3).fill(expect.stringContaining('names no permission')),
    ...Array(3).fill('added'),
  ]);
});
