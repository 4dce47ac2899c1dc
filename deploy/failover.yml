# The stateboard's address comes from instances.yml, and its password is generated.
mode: stateful
# Seconds for which a leader may be unreachable before another is appointed.
failover_timeout: 3
