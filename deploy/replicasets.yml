router-1:
  instances: [router-1]
  roles: [app.roles.router, failover-coordinator]

router-2:
  instances: [router-2]
  roles: [app.roles.router, failover-coordinator]

s1:
  instances: [s1-a, s1-b]
  roles: [app.roles.storage]
  weight: 1

s2:
  instances: [s2-a, s2-b]
  roles: [app.roles.storage]
  weight: 1
