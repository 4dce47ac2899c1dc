// Generated from openapi.yaml by `make generate`. Do not edit.

export const ROUTES = [
  { method: 'POST', url: '/register', access: 'public' },
  { method: 'POST', url: '/login', access: 'public' },
  { method: 'GET', url: '/:login', access: 'owner' },
  { method: 'PUT', url: '/:login', access: 'owner' },
  { method: 'PATCH', url: '/:login', access: 'owner' },
  { method: 'DELETE', url: '/:login', access: 'owner' },
  { method: 'GET', url: '/v1/session', access: 'session' },
  { method: 'DELETE', url: '/v1/session', access: 'session' },
  { method: 'GET', url: '/v1/sessions', access: 'session' },
  { method: 'DELETE', url: '/v1/sessions/:id', access: 'session' },
  { method: 'GET', url: '/v1/admin/stats', access: 'admin' },
  { method: 'GET', url: '/health/live', access: 'public' },
  { method: 'GET', url: '/health/ready', access: 'public' },
  { method: 'GET', url: '/metrics', access: 'public' },
  { method: 'GET', url: '/openapi.yaml', access: 'public' },
  { method: 'GET', url: '/docs', access: 'public' },
] as const;
