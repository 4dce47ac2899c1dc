# The topology of docker-compose.yml.

burrow.router-1:
  advertise_uri: router-1:3301

burrow.router-2:
  advertise_uri: router-2:3301

burrow.s1-a:
  advertise_uri: s1-a:3301

burrow.s1-b:
  advertise_uri: s1-b:3301

burrow.s2-a:
  advertise_uri: s2-a:3301

burrow.s2-b:
  advertise_uri: s2-b:3301

burrow-stateboard:
  listen: stateboard:4401
