# Puts an application behind Burrow: Traefik asks Burrow about every request, and tells the application who the user is.
# Load it with --providers.file.filename, and add your host and TLS to the routers. Start Burrow with
#   BURROW_TRUST_PROXY=127.0.0.1 BURROW_PUBLIC_URL=https://example.com/auth BURROW_RETURN_URLS=https://example.com/

http:
  routers:
    # A user without the role "staff" gets 403. Many applications ignore the case of a path, so this does too.
    # It also takes the paths that an application could read as another: two slashes at the start, or a segment of dots.
    staff:
      rule: PathRegexp(`(?i)^/(staff|[/\\;]|%2f|%5c|%3b)|([/\\]|%2f|%5c)(\.|%2e){1,2}([/\\;#]|%2f|%5c|%3b|%23|$)`)
      priority: 3
      middlewares: [is-staff, clean]
      service: application
    burrow:
      rule: PathPrefix(`/auth/`)
      priority: 2
      middlewares: [without-prefix]
      service: burrow
    application:
      rule: PathPrefix(`/`)
      priority: 1
      middlewares: [is-signed-in, clean]
      service: application

  middlewares:
    is-signed-in:
      forwardAuth:
        address: http://127.0.0.1:8080/v1/session
        # Traefik removes the client's own headers that match, and then copies Burrow's.
        authResponseHeadersRegex: (?i)^X[-_]User[-_]
    is-staff:
      forwardAuth:
        address: http://127.0.0.1:8080/v1/session?role=staff
        authResponseHeadersRegex: (?i)^X[-_]User[-_]
    # With Burrow's token or cookies, the application could act as the user.
    # Traefik can only remove a header whole, so the application gets no cookies of its own either.
    clean:
      headers:
        customRequestHeaders: { Authorization: '', Cookie: '' }
    without-prefix:
      stripPrefix:
        prefixes: [/auth]

  services:
    burrow:
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:8080' }]
    application:
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:3000' }]
