router:
  instances: [router]
  roles: [app.roles.router, failover-coordinator]

s1:
  instances: [s1-a, s1-b]
  roles: [app.roles.storage]
  weight: 1

s2:
  instances: [s2-a, s2-b]
  roles: [app.roles.storage]
  weight: 1
