burrow.router:
  advertise_uri: 127.0.0.1:3301

burrow.s1-a:
  advertise_uri: 127.0.0.1:3302

burrow.s1-b:
  advertise_uri: 127.0.0.1:3303

burrow.s2-a:
  advertise_uri: 127.0.0.1:3304

burrow.s2-b:
  advertise_uri: 127.0.0.1:3305

burrow-stateboard:
  listen: 127.0.0.1:4401
